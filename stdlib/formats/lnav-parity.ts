// The (32, 26) Hamming code of GPS LNAV words: IS-GPS-200, "User Parity Algorithm".
import { onesOfWord, readBigEndian, writeBits } from "./bits.ts";

/** A way to send a fixed number of data bits with checks woven in. */
export interface Coding {
  readonly dataBits: number;
  readonly codedBits: number;
  /** Puts the data at the start of `data`, and says whether the checks hold. */
  decode(coded: Uint8Array, at: number, data: Uint8Array): boolean;
  encode(data: Uint8Array, coded: Uint8Array, at: number): void;
}

const WORDS = 10, DATA = 0xffffff, PARITY = 0x3f;
/** What parity bits 25 to 30 cover, of the previous word's bits 29 and 30 followed by the 24 data bits. */
const COVERED = [0x2ec7cd2, 0x1763e69, 0x2bb1f34, 0x15d8f9a, 0x1aec7cd, 0x22dea27];

function parityOf(data: number, previous: number): number {
  const bits = previous << 24 | data;
  let parity = 0;
  for (let i = 0; i < COVERED.length; i++) parity = parity << 1 | onesOfWord(bits & COVERED[i]) & 1;
  return parity;
}

/** Words 2 and 10 spend their last two data bits on making their last two parity bits zero. */
function endsInZeros(word: number): boolean {
  return word === 1 || word === WORDS - 1;
}

/** `flipped` is the part of a stored word that is inverted after a word whose last bit was sent as 1. */
function lnavCoding(wordBits: number, flipped: number): Coding {
  function decodeAfter(start: number, coded: Uint8Array, at: number, data: Uint8Array): boolean {
    let previous = start, sound = true;
    for (let word = 0; word < WORDS; word++) {
      const bits = readBigEndian(coded, at + (word + 1) * wordBits - 30, 30) ^ (previous & 1 ? flipped : 0);
      sound &&= (bits & PARITY) === parityOf(bits >> 6, previous) && (!endsInZeros(word) || (bits & 3) === start);
      writeBits(data, 24 * word, 24, bits >> 6);
      previous = bits & 3;
    }
    return sound;
  }

  return {
    dataBits: 24 * WORDS,
    codedBits: wordBits * WORDS,
    // The preamble starts with a 1, so a 0 there means that the whole stream is inverted.
    decode: (coded, at, data) => decodeAfter(readBigEndian(coded, at + wordBits - 30, 1) ? 0 : 3, coded, at, data),
    encode(data, coded, at): void {
      for (let word = 0, previous = 0; word < WORDS; word++) {
        let bits = readBigEndian(data, 24 * word, 24);
        if (endsInZeros(word)) { for (bits &= ~3; parityOf(bits, previous) & 3;) bits++; }
        const parity = parityOf(bits, previous);
        writeBits(coded, at + word * wordBits, wordBits, (bits << 6 | parity) ^ (previous & 1 ? flipped : 0));
        previous = parity & 3;
      }
    },
  };
}

/** A subframe as sent: 300 bits. */
export const LNAV_PARITY: Coding = lnavCoding(30, DATA << 6);
/** A subframe as receivers log it: each word in 32 bits, and inverted as a whole where that sets its data upright. */
export const LNAV_RECEIVER_PARITY: Coding = lnavCoding(32, PARITY);
