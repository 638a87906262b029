/**
 * Seeded random numbers, by the xoshiro128** generator of Blackman and Vigna. Only operations that IEEE 754 defines
 * exactly are used, so a seed gives the same bits on every machine.
 */
export class Random {
  readonly #state = new Int32Array(4);
  #spareNormal = NaN;

  /** Each `stream` of a seed is a separate sequence, so that one source of noise can be added without moving another. */
  constructor(seed: number, stream = 0) {
    const words = [seed | 0, Math.floor(seed / 2 ** 32) | 0, stream | 0];
    for (let i = 0; i < 4; i++) {
      this.#state[i] = words.reduce((hash, word) => scramble(hash ^ word), Math.imul(i + 1, 0x9e3779b9));
    }
  }

  /** A whole number from 0 to 2³² − 1. */
  uint32(): number {
    const s = this.#state;
    const result = Math.imul(rotateLeft(Math.imul(s[1], 5), 7), 9);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotateLeft(s[3], 11);
    return result >>> 0;
  }

  /** Uniform in [0, 1), with 53 random bits. */
  uniform(): number {
    return ((this.uint32() >>> 5) * 2 ** 26 + (this.uint32() >>> 6)) / 2 ** 53;
  }

  /** Normal, with mean 0 and standard deviation 1, by Marsaglia's polar method. */
  normal(): number {
    const spare = this.#spareNormal;
    if (!Number.isNaN(spare)) {
      this.#spareNormal = NaN;
      return spare;
    }
    for (;;) {
      const u = 2 * this.uniform() - 1, v = 2 * this.uniform() - 1, square = u * u + v * v;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt(-2 * portableLog(square) / square);
      this.#spareNormal = v * factor;
      return u * factor;
    }
  }

  /** `count` normal numbers of mean 0 and standard deviation `sigma`. */
  normals(count: number, sigma = 1): Float64Array {
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = sigma * this.normal();
    return values;
  }
}

function rotateLeft(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** The finaliser of MurmurHash3: neighbouring words give unrelated ones. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** ln x for 0 < x < 1, by the series of atanh. The last bit of `Math.log` may differ between machines. */
function portableLog(x: number): number {
  let exponent = 0;
  for (; x < Math.SQRT1_2; exponent--) x *= 2;
  const ratio = (x - 1) / (x + 1), square = ratio * ratio;
  let sum = 0;
  for (let odd = 21; odd > 0; odd -= 2) sum = sum * square + 1 / odd;
  return 2 * ratio * sum + exponent * Math.LN2;
}
