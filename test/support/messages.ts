// Decodes and encodes through a message format without going through a program for each input.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type { TestContext } from "vitest";
import { UNMONITORED } from "../../stdlib/monitor.ts";
import { valueOf } from "./language.ts";
import { shared } from "./outside.ts";

export function sharedBytes(context: TestContext, path: string): Uint8Array {
  const bytes = readFileSync(shared(context, `data/${path}`));
  return new Uint8Array(path.endsWith(".gz") ? gunzipSync(bytes) : bytes);
}

export function sharedLines(context: TestContext, path: string): string[] {
  return new TextDecoder().decode(sharedBytes(context, path)).trimEnd().split("\n");
}

export function joined(...parts: ArrayLike<number>[]): Uint8Array {
  return Uint8Array.from(parts.flatMap((part) => Array.from(part)));
}

/** A table's columns as arrays, and its child tables and report likewise; a record's fields as single values. */
// deno-lint-ignore no-explicit-any
export function plain(value: any): any {
  if (value.kind !== "fields") {
    const exact = (x: number, i: number) => Number.isNaN(x) ? x : BigInt(x) + BigInt(value.low[i]);
    const cells = value.low ? Array.from(value.data, exact) : Array.from(value.data);
    return value.type.series ? cells : cells[0];
  }
  const members = {};
  for (const [name, member] of [...value.fields, ...value.extras ?? []]) {
    let cached: unknown;
    Object.defineProperty(members, name, { enumerable: true, get: () => cached ??= plain(member) });
  }
  return members;
}

/** The format that a program ends with. */
export async function formatOf(program: string) {
  const format = (await valueOf(program)).payload;
  const context = { name: "test", monitor: UNMONITORED, options: new Map() };
  const table = (bytes: Uint8Array, chunk = bytes.length) => {
    const decoder = format.decoder(context);
    for (let at = 0; at < bytes.length; at += chunk) decoder.push(bytes.subarray(at, at + chunk));
    return decoder.finish();
  };
  return {
    decoder: () => format.decoder(context),
    table,
    decode: (bytes: Uint8Array, chunk?: number) => plain(table(bytes, chunk)),
    repack: (bytes: Uint8Array): Uint8Array => format.encode(table(bytes), context),
  };
}
