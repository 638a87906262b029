import type { Diagnostic, Source } from "../dsl/diagnostic.ts";

/** One value in several media types, of which text/plain is always one. */
export type Media = Readonly<Record<string, string>>;

/** What a running cell tells whoever is watching it. */
export type Output =
  /** A repeated `id` replaces the earlier display. */
  | { readonly kind: "display"; readonly media: Media; readonly isPlot: boolean; readonly id?: string }
  | { readonly kind: "print"; readonly text: string }
  | { readonly kind: "notice"; readonly text: string }
  | { readonly kind: "progress"; readonly fraction: number };

export type Listener = (output: Output) => void;

export interface Outcome {
  /** A rejected cell did not start. A lost one took its process, and so all variables, with it. */
  readonly status: "done" | "rejected" | "failed" | "interrupted" | "lost";
  readonly diagnostics: readonly Diagnostic[];
}

/** Whatever runs cells one after another: a session in this process, or in a worker. */
export interface CellRunner {
  run(source: Source, listener: Listener): Promise<Outcome>;
  /** The SHA-256 of each file read so far, by its path from the session's folder. Files it wrote first do not count. */
  inputs(): Promise<Record<string, string>>;
}
