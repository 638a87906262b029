import { writeBits, writeFloat } from "../../../stdlib/formats/bits.ts";
import type { ItemOf } from "./layout.ts";

/** A growing run of zeroed bits. */
export class BitWriter {
  bytes: Uint8Array = new Uint8Array(64);
  /** In bits. */
  length = 0;

  /** Adds room, and gives where it starts. */
  extend(bits: number): number {
    const at = this.length;
    this.length += bits;
    if (this.length > 8 * this.bytes.length) {
      const larger = new Uint8Array(Math.ceil(this.length / 4));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return at;
  }

  clear(): void {
    this.bytes.fill(0, 0, (this.length + 7) >> 3);
    this.length = 0;
  }

  /** Writes a field's raw number, or the part of it that an item holds. */
  writeNumber({ numeric, field: { little }, width, shift }: ItemOf<"number">, at: number, raw: number | bigint): void {
    if (typeof raw === "bigint") {
      const bits = BigInt.asUintN(width, raw), upper = width - 32;
      writeBits(this.bytes, little ? at + 32 : at, upper, Number(bits >> 32n), little);
      writeBits(this.bytes, little ? at : at + upper, 32, Number(bits & 0xffffffffn), little);
    } else if (numeric.representation === "float") writeFloat(this.bytes, at, width, raw, little);
    else {
      const negative = numeric.representation === "signed" ? raw + 2 ** numeric.width : 2 ** (numeric.width - 1) - raw;
      const bits = numeric.representation === "bcd" ? parseInt(`${raw}`, 16) : raw < 0 ? negative : raw;
      writeBits(
        this.bytes,
        at,
        width,
        width === numeric.width ? bits : Math.floor(bits / 2 ** shift) % 2 ** width,
        little,
      );
    }
  }
}
