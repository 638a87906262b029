// A worker takes requests on its standard input and answers on its standard output, one line of JSON each.
import type { Source } from "../../dsl/diagnostic.ts";
import type { Completion } from "../assist/complete.ts";
import type { Outcome, Output } from "../output.ts";
import type { SessionOptions } from "../session.ts";

export interface Calls {
  open(options: SessionOptions): Promise<void>;
  run(source: Source): Promise<Outcome>;
  complete(source: Source, offset: number): Promise<Completion>;
  inspect(source: Source, offset: number): Promise<string | undefined>;
  tabulate(name: string): Promise<Record<string, string>>;
  isComplete(text: string): Promise<boolean>;
  inputs(): Promise<Record<string, string>>;
  close(): Promise<void>;
}

export interface Request {
  readonly call: keyof Calls | "interrupt";
  readonly args: unknown[];
}

export type Answer = { output: Output } | { result?: unknown } | { fault: string };

/** Starts each answer, to tell it from what an imported TypeScript module logs. */
export const ANSWER_MARK = "\x1e";
/** The exit status of a worker that went past its limit on memory. */
export const OUT_OF_MEMORY = 90;

export async function* linesOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let started = "";
  for await (const chunk of stream) {
    const parts = decoder.decode(chunk, { stream: true }).split("\n");
    parts[0] = started + parts[0];
    started = parts.pop()!;
    yield* parts;
  }
}
