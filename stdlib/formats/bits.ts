// Fields of any width at any bit of a byte array. Positions and widths are in bits. Big-endian data fills each byte
// from its most significant bit, little-endian data from its least. Numbers are unsigned and at most 53 bits wide.

export const EXACT_BITS = 53;

export function readBigEndian(bytes: Uint8Array, at: number, width: number): number {
  if (width > 24) return readBigEndian(bytes, at, width - 24) * 0x1000000 + readBigEndian(bytes, at + width - 24, 24);
  let index = at >> 3, value = bytes[index] & (0xff >> (at & 7)), left = width - (8 - (at & 7));
  for (; left > 0; left -= 8) value = value << 8 | bytes[++index];
  return value >>> -left;
}

export function readLittleEndian(bytes: Uint8Array, at: number, width: number): number {
  let value = 0;
  for (let weight = 1; width > 0;) {
    const taken = Math.min(8 - (at & 7), width);
    value += ((bytes[at >> 3] >> (at & 7)) & ((1 << taken) - 1)) * weight;
    weight *= 1 << taken;
    at += taken;
    width -= taken;
  }
  return value;
}

export function readBits(bytes: Uint8Array, at: number, width: number, little = false): number {
  return little ? readLittleEndian(bytes, at, width) : readBigEndian(bytes, at, width);
}

export function writeBits(bytes: Uint8Array, at: number, width: number, value: number, little = false): void {
  // Both orders are written from the value's least significant bit.
  let position = little ? at : at + width;
  while (width > 0) {
    const shift = little ? position & 7 : -position & 7, taken = Math.min(8 - shift, width);
    const index = (little ? position : position - 1) >> 3, size = 1 << taken;
    const rest = Math.floor(value / size);
    bytes[index] = (bytes[index] & ~((size - 1) << shift)) | ((value - rest * size) << shift);
    value = rest;
    position += little ? taken : -taken;
    width -= taken;
  }
}

/** A copy of a run of bits that starts on a byte boundary, its last byte filled up with zeros. */
export function sliceBits(bytes: Uint8Array, at: number, width: number, little = false): Uint8Array {
  if (((at | width) & 7) === 0) return bytes.slice(at >> 3, (at + width) >> 3);
  const slice = new Uint8Array((width + 7) >> 3);
  copyBits(bytes, at, width, slice, 0, little);
  return slice;
}

export function copyBits(
  source: Uint8Array,
  at: number,
  width: number,
  target: Uint8Array,
  to: number,
  little = false,
): void {
  let done = 0;
  if (((at | to) & 7) === 0) {
    done = width & ~7;
    const from = at >> 3, into = to >> 3, length = done >> 3;
    // Making a subarray costs as much as copying some dozens of bytes.
    if (length > 96) target.set(source.subarray(from, from + length), into);
    else for (let i = 0; i < length; i++) target[into + i] = source[from + i];
  }
  for (; done < width; done += 24) {
    const taken = Math.min(24, width - done);
    writeBits(target, to + done, taken, readBits(source, at + done, taken, little), little);
  }
}

/** How many bits of a 32-bit word are set. */
export function onesOfWord(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function countOnes(bytes: Uint8Array, at: number, width: number, little = false): number {
  let ones = 0;
  for (let done = 0; done < width; done += 24) {
    ones += onesOfWord(readBits(bytes, at + done, Math.min(24, width - done), little));
  }
  return ones;
}

/** Where the set bit number `n` of a run stands, both counted from 0 in wire order. NaN if there are too few. */
export function nthOne(bytes: Uint8Array, at: number, width: number, little: boolean, n: number): number {
  for (let done = 0; done < width; done += 24) {
    const taken = Math.min(24, width - done), word = readBits(bytes, at + done, taken, little);
    const ones = onesOfWord(word);
    if (n >= ones) {
      n -= ones;
      continue;
    }
    for (let bit = 0; bit < taken; bit++) {
      if ((word >> (little ? bit : taken - 1 - bit)) & 1 && n-- === 0) return done + bit;
    }
  }
  return NaN;
}

/** The number that binary-coded decimal digits spell; NaN if one is above 9. */
export function fromBcd(digits: number): number {
  let value = 0;
  for (let weight = 1; digits > 0; weight *= 10, digits = Math.floor(digits / 16)) {
    if (digits % 16 > 9) return NaN;
    value += (digits % 16) * weight;
  }
  return value;
}

const scratch = new DataView(new ArrayBuffer(8)), scratchBytes = new Uint8Array(scratch.buffer);

/** An IEEE 754 number of 32 or 64 bits. */
export function readFloat(bytes: Uint8Array, at: number, width: number, little = false): number {
  copyBits(bytes, at, width, scratchBytes, 0, little);
  return width === 32 ? scratch.getFloat32(0, little) : scratch.getFloat64(0, little);
}

export function writeFloat(bytes: Uint8Array, at: number, width: number, value: number, little = false): void {
  if (width === 32) scratch.setFloat32(0, value, little);
  else scratch.setFloat64(0, value, little);
  copyBits(scratchBytes, 0, width, bytes, at, little);
}
