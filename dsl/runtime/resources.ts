import type { Value } from "./value.ts";

type Release = () => void | Promise<void>;

function identityOf(value: Value): unknown {
  return value.kind === "object" ? value.payload : value;
}

/** The values that hold something open, such as a port. */
export class Resources {
  private readonly releases = new Map<unknown, Release>();

  own(value: Value, release: Release): void {
    this.releases.set(identityOf(value), release);
  }

  /** Closes what `value` holds, unless one of `others` is the same value. */
  release(value: Value, others: () => Iterable<Value>): void | Promise<void> {
    const identity = identityOf(value), release = this.releases.get(identity);
    if (!release || [...others()].some((other) => identityOf(other) === identity)) return;
    this.releases.delete(identity);
    return release();
  }

  async releaseAll(): Promise<void> {
    const releases = [...this.releases.values()];
    this.releases.clear();
    await Promise.allSettled(releases.map(async (release) => await release()));
  }
}
