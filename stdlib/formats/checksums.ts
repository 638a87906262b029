import { countOnes, readBits, sliceBits } from "./bits.ts";

/** A check value over a run of bits. */
export interface Checksum {
  readonly width: number;
  /** Set where the value's bytes are sent most significant first whatever the order of the fields around it. */
  readonly alwaysBigEndian?: boolean;
  /** Over `width` bits from bit `at`. Sums of bytes fill a last partial byte with zeros. */
  of(bytes: Uint8Array, at: number, width: number, little?: boolean): number;
  readonly running?: Running;
}

/**
 * The same checksum as a state that is carried along a stream byte by byte. The states before and after a run give
 * that run's value without reading it again, which keeps the search through overlapping false messages linear.
 */
export interface Running {
  step(state: number, byte: number): number;
  between(before: number, after: number, length: number): number;
}

function ofBytes(width: number, sum: (bytes: Uint8Array, from: number, to: number) => number, running: Running) {
  const of = (bytes: Uint8Array, at: number, bits: number, little = false): number =>
    (at | bits) & 7
      ? sum(sliceBits(bytes, at, bits, little), 0, (bits + 7) >> 3)
      : sum(bytes, at >> 3, (at + bits) >> 3);
  return { width, of, running };
}

function xorOf(bytes: Uint8Array, from: number, to: number): number {
  let xor = 0, i = from;
  for (; i + 4 <= to; i += 4) xor ^= bytes[i] ^ bytes[i + 1] ^ bytes[i + 2] ^ bytes[i + 3];
  for (; i < to; i++) xor ^= bytes[i];
  return xor;
}

export const XOR8: Checksum = ofBytes(8, xorOf, { step: (xor, byte) => xor ^ byte, between: (a, b) => a ^ b });

function modulo(value: number, modulus: number): number {
  return (value % modulus + modulus) % modulus;
}

/** The sum of the bytes, modulo 2^width; `negated` gives the value that brings that sum to zero. */
export function byteSum(width: number, negated = false): Checksum {
  const modulus = 2 ** width, sign = negated ? -1 : 1;
  return ofBytes(width, (bytes, from, to) => {
    let sum = 0;
    for (let i = from; i < to; i++) sum += bytes[i];
    return modulo(sign * sum, modulus);
  }, { step: (sum, byte) => (sum + byte) % modulus, between: (a, b) => modulo(sign * (b - a), modulus) });
}

/** Fletcher's two sums of bytes. `join` makes the check value of the plain sum and the sum of sums. */
function fletcher(modulus: 255 | 256, join: (sum: number, sums: number) => number): Checksum {
  return ofBytes(16, (bytes, from, to) => {
    let sum = 0, sums = 0;
    while (from < to) {
      // 2048 bytes keep both sums below 2^31.
      for (const stop = Math.min(to, from + 2048); from < stop; from++) {
        sum = (sum + bytes[from]) | 0;
        sums = (sums + sum) | 0;
      }
      sum %= modulus;
      sums %= modulus;
    }
    return join(sum, sums);
  }, {
    step(state, byte): number {
      const sum = ((state & 0xff) + byte) % modulus;
      return (((state >> 8) + sum) % modulus) << 8 | sum;
    },
    between: (a, b, length) =>
      join(modulo((b & 0xff) - (a & 0xff), modulus), modulo((b >> 8) - (a >> 8) - length * (a & 0xff), modulus)),
  });
}

/** Sums modulo 256, the plain sum sent first, as in UBX. */
export const FLETCHER8: Checksum = { ...fletcher(256, (sum, sums) => sum << 8 | sums), alwaysBigEndian: true };
/** Sums modulo 255, the plain sum in the low byte. */
export const FLETCHER16: Checksum = fletcher(255, (sum, sums) => sums << 8 | sum);

/** The bit that makes the number of ones even, or odd. */
export function parity(odd: boolean): Checksum {
  return {
    width: 1,
    of: (bytes, at, width, little) => (countOnes(bytes, at, width, little) + Number(odd)) & 1,
    running: {
      step: (xor, byte) => xor ^ byte,
      between: (a, b) => (countOnes(Uint8Array.of(a ^ b), 0, 8) + Number(odd)) & 1,
    },
  };
}

/** A CRC in the terms of Williams, "A Painless Guide to CRC Error Detection Algorithms". */
export interface CrcParameters<Bits = number> {
  readonly width: number;
  /** Without its highest term. */
  readonly poly: Bits;
  readonly init?: Bits;
  /** Whether each byte is taken from its least significant bit. */
  readonly reflect?: boolean;
  /** Whether the result is reversed; as `reflect` unless given. */
  readonly reflectOut?: boolean;
  readonly xor?: Bits;
}

function reversed(value: number, width: number): number {
  let result = 0;
  for (let bit = 0; bit < width; bit++) result = result << 1 | (value >>> bit) & 1;
  return result;
}

/** A CRC of 1 to 32 bits. */
export function crc(parameters: CrcParameters): Checksum {
  const { width, poly, init = 0, reflect = false, reflectOut = reflect, xor = 0 } = parameters;
  // The register stands at the top of a 32-bit word, so that one loop serves every width.
  const spare = 32 - width, top = poly << spare, start = init << spare;
  const shift = (register: number): number => register < 0 ? register << 1 ^ top : register << 1;
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let register = byte << 24;
    for (let bit = 0; bit < 8; bit++) register = shift(register);
    return register;
  });
  const inputs = Uint8Array.from({ length: 256 }, (_, byte) => reflect ? reversed(byte, 8) : byte);
  const step = (register: number, byte: number): number => register << 8 ^ table[register >>> 24 ^ inputs[byte]];
  const finish = (register: number): number =>
    ((reflectOut ? reversed(register >>> spare, width) : register >>> spare) ^ xor) >>> 0;

  function product(a: number, b: number): number {
    let result = 0;
    for (let bit = 0; bit < width; bit++, b <<= 1) result = shift(result) ^ (b < 0 ? a : 0);
    return result;
  }

  /** The register after `length` zero bytes: times x^(8 length), by repeated squaring. */
  function advanced(register: number, length: number): number {
    for (let power = step(1 << spare, 0); length > 0; length >>= 1, power = product(power, power)) {
      if (length & 1) register = product(register, power);
    }
    return register;
  }

  function of(bytes: Uint8Array, at: number, bits: number, little = false): number {
    let register = start;
    const odd = bits & 7, end = at + bits - odd;
    if (at & 7) { for (; at < end; at += 8) register = step(register, readBits(bytes, at, 8, little)); }
    else for (let i = at >> 3; i < end >> 3; i++) register = register << 8 ^ table[register >>> 24 ^ inputs[bytes[i]]];
    for (let bit = 0; bit < odd; bit++) register = shift(register ^ readBits(bytes, end + bit, 1, little) << 31);
    return finish(register);
  }

  return { width, of, running: { step, between: (a, b, length) => finish(b ^ advanced(a ^ start, length)) } };
}

/** A CRC of 33 to 64 bits, as two checksums: its low 32 bits, and the others. */
export function wideCrc(parameters: CrcParameters<bigint>): { high: Checksum; low: Checksum } {
  const { width, poly, init = 0n, reflect = false, reflectOut = reflect, xor = 0n } = parameters;
  const spare = BigInt(64 - width),
    halves = (value: bigint) => [Number(value << spare >> 32n) | 0, Number(BigInt.asIntN(32, value << spare))];
  const [polyHigh, polyLow] = halves(poly), start = halves(init);

  function of(bytes: Uint8Array, at: number, bits: number, little = false): bigint {
    let [high, low] = start;
    for (let done = 0; done < bits; done += 8) {
      const taken = Math.min(8, bits - done), byte = readBits(bytes, at + done, taken, little);
      high ^= ((taken === 8 ? reflect : little) ? reversed(byte, taken) : byte) << (32 - taken);
      for (let bit = 0; bit < taken; bit++) {
        const carried = high >> 31;
        high = (high << 1 | low >>> 31) ^ (polyHigh & carried);
        low = low << 1 ^ (polyLow & carried);
      }
    }
    const joined = (upper: number, lower: number): bigint => BigInt(upper >>> 0) << 32n | BigInt(lower >>> 0);
    return (reflectOut ? joined(reversed(low, 32), reversed(high, 32)) : joined(high, low) >> spare) ^ xor;
  }

  return {
    high: { width: width - 32, of: (...run) => Number(of(...run) >> 32n) },
    low: { width: 32, of: (...run) => Number(BigInt.asUintN(32, of(...run))) },
  };
}

/** The CRC of RTCM 3 and of GPS CNAV messages. */
export const CRC24Q: CrcParameters = { width: 24, poly: 0x864cfb };

/** Runs shorter than this many bytes are cheaper to sum again than to look up. */
const SHORT_RUN = 256;

/** A checksum for a search, in which runs overlap. No byte of a long run is read more than twice. */
export class OverlappingChecksum {
  private states = new Int32Array(0);
  /** `states[i]` is the state before the stream's byte `first + i`, for `known` of them. */
  private first = 0;
  private known = 0;
  private furthest = 0;

  constructor(private readonly checksum: Checksum) {}

  /** As `Checksum.of`, where `origin` is the offset of `bytes[0]` in the stream. */
  of(bytes: Uint8Array, origin: number, at: number, width: number, little: boolean): number {
    const { running } = this.checksum;
    if (!running || width < 8 * SHORT_RUN || (at | width) & 7) return this.checksum.of(bytes, at, width, little);
    const from = origin + (at >> 3), to = from + (width >> 3), overlaps = from < this.furthest;
    this.furthest = Math.max(this.furthest, to);
    if (!overlaps) return this.checksum.of(bytes, at, width, little);
    this.cover(running, bytes, origin, from, to);
    return running.between(this.states[from - this.first], this.states[to - this.first], to - from);
  }

  private cover(running: Running, bytes: Uint8Array, origin: number, from: number, to: number): void {
    if (from < this.first || from >= this.first + this.known) [this.first, this.known] = [from, 1];
    if (to - this.first >= this.states.length) {
      const kept = this.states.subarray(from - this.first, this.known);
      this.states = new Int32Array(2 * Math.max(to - from + 1, kept.length));
      this.states.set(kept);
      [this.first, this.known] = [from, Math.max(1, kept.length)];
    }
    const { states } = this, base = this.first - origin - 1;
    for (let i = this.known; i <= to - this.first; i++) states[i] = running.step(states[i - 1], bytes[base + i]);
    this.known = Math.max(this.known, to - this.first + 1);
  }
}
