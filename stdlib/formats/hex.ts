import { InputError } from "../errors.ts";
import { sliceBits } from "./bits.ts";

/** "4D 41". */
export function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, "0")).join(" ");
}

/**
 * Bytes from hexadecimal digits, which spaces, commas, colons, dashes, underscores and `0x` may set apart.
 * With `bits`, only that many are kept, and the last byte is filled up with zeros.
 */
export function parseHex(text: string, bits?: number): Uint8Array {
  const groups = text.split(/[\s,:_-]+/).map((group) => group.replace(/^0x/i, "")), digits = groups.join("");
  const stray = /[^\da-f]/iu.exec(digits);
  if (stray) throw new InputError(`\`${stray[0]}\` is not a hexadecimal digit`);
  const odd = groups.find((group) => group.length % 2 === 1);
  if (bits === undefined && odd !== undefined) {
    throw new InputError(
      `\`${odd.length > 20 ? `${odd.slice(0, 16)}…` : odd}\` has ${odd.length} digits, and a byte takes two`,
      {
        hint: `for a message that is not whole bytes, say \`bits: ${4 * digits.length}\``,
      },
    );
  }
  if (bits !== undefined && bits > 4 * digits.length) {
    throw new InputError(`the text holds ${4 * digits.length} bits, not ${bits}`);
  }
  const bytes = new Uint8Array((digits.length + 1) >> 1);
  for (let i = 0; i < bytes.length; i++) bytes[i] = parseInt(digits.slice(2 * i, 2 * i + 2).padEnd(2, "0"), 16);
  return bits === undefined ? bytes : sliceBits(bytes, 0, bits);
}

/** Bytes from zeros and ones, the first being the most significant; the last byte is filled up with zeros. */
export function packBits(bits: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8Array((bits.length + 7) >> 3);
  for (let row = 0; row < bits.length; row++) {
    if (bits[row] !== 0 && bits[row] !== 1) throw new InputError(`bit ${row} is neither 0 nor 1`, { row });
    bytes[row >> 3] |= bits[row] << (7 - (row & 7));
  }
  return bytes;
}
