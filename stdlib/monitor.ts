/** How a computation talks to whoever is waiting for it. */
export interface Monitor {
  /** Reports doubtful input that still gave a result. */
  notice(message: string): void;
  /** Called every few thousand rows of a long loop. It throws to interrupt the loop. */
  progress(done: number, total: number): void;
}

/** A monitor for callers who want neither notices nor progress. */
export const UNMONITORED: Monitor = { notice(): void {}, progress(): void {} };
