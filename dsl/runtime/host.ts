import type { Value } from "./value.ts";

/** What a running program needs from whoever runs it: a terminal, a notebook, a grader. */
export interface Host {
  /** Displays a value. With an `id` that was used before, it replaces that display. */
  show(value: Value, id?: string): void | Promise<void>;
  /** Writes a line of plain text; `text` has no newline at its end. */
  print(text: string): void;
  notice(text: string): void;
  /** Called often during long work. */
  progress?(done: number, total: number): void;
  /** Polled often; true ends the cell. */
  interrupted?(): boolean;
  /** Told the absolute path of each file that is read or imported, so that a report can record its hash. */
  fileRead?(path: string): void;
  /** Told of each file that is written, which is no input if it is read afterwards. */
  fileWritten?(path: string): void;
  /** A value as `print` writes it. Without this, a table prints as its one-line summary. */
  plainText?(value: Value): string;
  /** Draws a plot, for `write`. */
  render?(plot: Value, format: "svg" | "png"): Promise<Uint8Array>;
  /** False to refuse `import "./module.ts"`. */
  readonly mayImportTypeScript?: boolean;
}

/** Thrown through a running cell to end it. */
export class Interrupted extends Error {
  constructor() {
    super("interrupted");
  }
}
