// One message's bytes beside the fields that they became.
import { Fault, Window } from "../../../stdlib/formats/framing.ts";
import { hexOf } from "../../../stdlib/formats/hex.ts";
import { textOf } from "../../diagnostic.ts";
import type { Item, Layout, Table } from "./layout.ts";
import { readerOf, type TraceHooks } from "./program.ts";

/** One line of the view. Inside a `coded` part, places count the decoded bits from where that part starts. */
export interface Step {
  /** In bits from the start of the data. */
  readonly at: number;
  readonly bits: number;
  /** Whole bytes in hexadecimal; bits that share a byte with others in binary, with dots for the others. */
  readonly shown: string;
  readonly field: string;
  readonly value: string;
  readonly note: string;
}

const MOST_STEPS = 20_000, MOST_BYTES_SHOWN = 8;

/** The first message that starts at or after byte `offset`, whether good or not. */
export function dissect(layout: Layout, bytes: Uint8Array, offset: number): Step[] {
  const window = new Window(), measure = readerOf(layout, "measure");
  window.append(bytes.subarray(offset, offset + (1 << 25)), 0);
  let at = 0;
  while (at < window.end && [Fault.noSync, Fault.shortOfSync].includes(measure(window, at) as -1)) {
    at += layout.unaligned ? 1 : 8;
  }
  const tracer = new Tracer(layout, window, 8 * offset);
  const result = readerOf(layout, "trace", tracer.hooks)(window, at < window.end ? at : 0);
  if (result < 0) tracer.fail(result, at < window.end);
  return tracer.steps;
}

function shownBits(bytes: Uint8Array, at: number, width: number, little: boolean): string {
  const first = at >> 3, count = ((at + width + 7) >> 3) - first;
  if (width === 0) return "";
  if (((at | width) & 7) === 0 || count > 5) {
    return hexOf(bytes.subarray(first, first + Math.min(count, MOST_BYTES_SHOWN))) +
      (count > MOST_BYTES_SHOWN ? " …" : "");
  }
  const digit = (byte: number, i: number): string => {
    const position = 8 * byte + (little ? 7 - i : i);
    return position >= at && position < at + width ? `${bytes[byte] >> (7 - i) & 1}` : ".";
  };
  const byteAt = (byte: number): string => Array.from({ length: 8 }, (_, i) => digit(byte, i)).join("");
  return Array.from({ length: count }, (_, i) => byteAt(first + i)).join(" ");
}

function hexNumber(value: number, width: number): string {
  return `0x${value.toString(16).toUpperCase().padStart(Math.ceil(width / 4), "0")}`;
}

class Tracer {
  readonly steps: Step[] = [];
  private current!: { item: Item; bytes: Uint8Array; at: number; indexes: Map<number, number> };
  private isLeft = false;
  private codedStart = 0;

  constructor(private readonly layout: Layout, private readonly window: Window, private readonly origin: number) {}

  readonly hooks: TraceHooks = {
    enter: (item, bytes, at, indexes) => {
      this.current = { item, bytes, at, indexes: new Map(indexes) };
      this.isLeft = false;
      if (item.kind === "coded") this.codedStart = at;
    },
    leave: (width, value, verdict) => {
      const { item, bytes, at } = this.current,
        little = "field" in item ? item.field.little : "little" in item && item.little;
      this.isLeft = true;
      this.add(
        width,
        shownBits(bytes, at, width, little),
        this.valueOf(width, value, verdict),
        this.noteOf(width, verdict, value),
      );
    },
    parity: (item, sound) => {
      this.hooks.enter(item, this.window.bytes, this.codedStart, []);
      this.isLeft = true;
      this.add(0, "", sound ? "holds" : "", sound ? "" : "FAILED: the parity does not hold");
    },
    unread: (from, to) => {
      const shown = shownBits(this.window.bytes, from, to - from, false);
      this.steps.push({
        at: this.origin + from,
        bits: to - from,
        shown,
        field: "",
        value: "",
        note: "no field reads these",
      });
    },
  };

  fail(fault: number, synced: boolean): void {
    const { window } = this, { item } = this.current;
    if (fault === Fault.badChecksum) return;
    if (fault === Fault.noSync && item.kind === "sync") {
      const note = `FAILED: expected ${hexNumber(item.value, item.width)}${
        synced ? "" : "; no message starts in the data"
      }`;
      return void this.steps.push({ ...this.steps.pop()!, note });
    }
    const byte = (position: number): number => Math.ceil((this.origin + position) / 8);
    const cause = window.reach > window.end
      ? `the data ends after ${byte(window.end)} bytes, and this needs ${byte(window.reach)}`
      : fault === Fault.unknown
      ? `no arm fits ${window.value}`
      : fault === Fault.outOfRange
      ? "a count that is out of range cannot be trusted"
      : window.cause;
    if (this.isLeft) {
      this.steps.push({ ...this.steps.at(-1)!, bits: 0, shown: "", field: "", value: "", note: `FAILED: ${cause}` });
    } else this.add(0, "", "", `FAILED: ${cause}`);
  }

  private add(bits: number, shown: string, value: string, note: string): void {
    const { bytes, at } = this.current, start = bytes === this.window.bytes ? 0 : this.codedStart;
    if (this.steps.length >= MOST_STEPS && !note.startsWith("FAILED")) return;
    this.steps.push({ at: this.origin + start + at, bits, shown, field: this.name(), value, note });
  }

  private name(): string {
    const { item, indexes } = this.current;
    const path = (table: Table, name: string): string =>
      table.parent
        ? path(table.parent, `${table.name}${indexes.has(table.id) ? `[${indexes.get(table.id)}]` : ""}.${name}`)
        : name;
    if ("field" in item) return path(item.field.table, item.field.name);
    if (item.kind === "computed") return path(item.table, item.column.name.text);
    if (item.kind === "repeat") return path(item.table.parent ?? this.layout.root, item.table.name);
    return item.kind === "sync" || item.kind === "checksum" ? item.kind : textOf(item.span);
  }

  private valueOf(width: number, value: unknown, verdict: unknown): string {
    const { item } = this.current;
    if (item.kind === "sync" || item.kind === "checksum") return hexNumber(value as number, width);
    if (verdict === "missing") return "missing";
    if (value instanceof Uint8Array) return `${value.length} bytes`;
    if (typeof value === "string") return item.kind === "run" ? JSON.stringify(value) : value;
    const number = typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(15)) : value;
    return item.kind === "number" && item.numeric.unit && verdict !== "part"
      ? `${number} ${item.numeric.unit.text}`
      : `${number}`;
  }

  private noteOf(width: number, verdict: unknown, value: unknown): string {
    if (typeof verdict === "number") {
      return verdict === value ? "" : `FAILED: the bytes give ${hexNumber(verdict, width)}`;
    }
    return verdict === "invalid" ? "out of range" : verdict === "part" ? "part of a split field" : "";
  }
}
