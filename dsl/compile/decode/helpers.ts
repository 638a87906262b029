// What generated code calls.
import * as bits from "../../../stdlib/formats/bits.ts";
import { Fault, MAX_MESSAGE_BYTES, type Window } from "../../../stdlib/formats/framing.ts";
import { modulo } from "../../runtime/elementwise.ts";
import { NO_BYTES } from "./rows.ts";

const UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Text ends at its first zero byte. It is UTF-8 if it can be, and else Latin-1. */
function readText(bytes: Uint8Array, at: number, width: number, little: boolean): string {
  const all = bits.sliceBits(bytes, at, width, little), zero = all.indexOf(0);
  const used = zero < 0 ? all : all.subarray(0, zero);
  try {
    return UTF8.decode(used);
  } catch {
    return Array.from(used, (byte) => String.fromCharCode(byte)).join("");
  }
}

const SLAB_BYTES = 1 << 16;
let slab = new ArrayBuffer(0), slabBytes = new Uint8Array(slab), slabUsed = 0;

/** As `sliceBits`, but short runs share a buffer, since one for each would take longer than all the decoding. */
function readBytes(bytes: Uint8Array, at: number, width: number, little: boolean): Uint8Array {
  const length = (width + 7) >> 3;
  if (length > SLAB_BYTES / 8) return bits.sliceBits(bytes, at, width, little);
  if (slabUsed + length > slabBytes.length) {
    slab = new ArrayBuffer(SLAB_BYTES);
    slabBytes = new Uint8Array(slab);
    slabUsed = 0;
  }
  bits.copyBits(bytes, at, width, slabBytes, 8 * slabUsed, little);
  slabUsed += length;
  return new Uint8Array(slab, slabUsed - length, length);
}

function fail(window: Window, fault: number, reach: number, cause: string, value = NaN): number {
  window.reach = reach;
  window.cause = cause;
  window.value = value;
  return fault;
}

/** The message that starts at `at` runs on to `reach`, past the bytes at hand. */
function short(window: Window, at: number, reach: number): number {
  if (reach - at <= 8 * MAX_MESSAGE_BYTES) return fail(window, Fault.short, reach, "");
  return fail(window, Fault.malformed, at, "it claims an impossible number of bytes", Math.ceil((reach - at) / 8));
}

const { countOnes, fromBcd, nthOne, readBigEndian, readFloat, readLittleEndian } = bits;

export const HELPERS = {
  ...{ countOnes, fromBcd, nthOne, readBigEndian, readFloat, readLittleEndian },
  ...{ fail, modulo, NO_BYTES, readBytes, readText, short },
};
