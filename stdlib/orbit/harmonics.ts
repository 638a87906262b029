import { EARTH_GM, WGS84 } from "../earth/ellipsoid.ts";
import { InputError } from "../errors.ts";
import { dot, type Vec3 } from "../math/vector.ts";

/** Fully normalised coefficients of degree n and order m, with no factor (−1)^m. */
export interface Harmonic {
  readonly n: number;
  readonly m: number;
  readonly c: number;
  readonly s: number;
}

/** J₂ to J₆ of EGM96. */
export const EARTH_ZONALS = [
  1.08262668355e-3,
  -2.53265648533e-6,
  -1.61962159137e-6,
  -2.27296082869e-7,
  5.40681239107e-7,
];
/** The highest degree that a gravity field may have. */
export const MAX_HARMONIC_DEGREE = 720;

/** A plain coefficient is this times the normalised one. */
export function normalization(n: number, m: number): number {
  let factor = Math.sqrt((m === 0 ? 1 : 2) * (2 * n + 1));
  for (let k = n - m + 1; k <= n + m; k++) factor /= Math.sqrt(k);
  return factor;
}

/** The Earth's zonal terms up to a degree of at most 6. */
export function zonalHarmonics(degree: number): Harmonic[] {
  return EARTH_ZONALS.map((j, i) => ({ n: i + 2, m: 0, c: -j / normalization(i + 2, 0), s: 0 })).filter(({ n }) =>
    n <= degree
  );
}

const slot = (n: number, m: number): number => n * (n + 1) / 2 + m;

/**
 * A body's attraction on its own axes, by Cunningham's recursion (1970) in normalised form, which has no singularity at
 * the poles. The central term is implied.
 */
export class GravityField {
  readonly #terms: readonly (Harmonic & { up: number; down: number; level: number })[];
  readonly #degree: number;
  readonly #order: number;
  /** The solid harmonics, real and imaginary, and the two factors of their recursion. */
  readonly #v: Float64Array;
  readonly #w: Float64Array;
  readonly #first: Float64Array;
  readonly #second: Float64Array;

  constructor(harmonics: readonly Harmonic[], readonly gm = EARTH_GM, readonly radius = WGS84.a) {
    requireHarmonics(harmonics);
    this.#terms = [...harmonics.filter(({ n }) => n > 0), { n: 0, m: 0, c: 1, s: 0 }].map(({ n, m, c, s }) => {
      const k = (2 * n + 1) / (2 * n + 3);
      const up = Math.sqrt(k * (n + m + 1) * (n + m + 2) / (m === 0 ? 2 : 4));
      const down = m === 0 ? 0 : Math.sqrt(k * (n - m + 1) * (n - m + 2) / (m === 1 ? 2 : 4));
      return { n, m, c, s: m === 0 ? 0 : s, up, down, level: Math.sqrt(k * (n + m + 1) * (n - m + 1)) };
    });
    this.#degree = harmonics.reduce((most, { n }) => Math.max(most, n), 0) + 1;
    this.#order = harmonics.reduce((most, { m }) => Math.max(most, m), 0) + 1;
    const table = (): Float64Array => new Float64Array(slot(this.#degree + 1, 0));
    [this.#v, this.#w, this.#first, this.#second] = [table(), table(), table(), table()];
    for (let n = 1; n <= this.#degree; n++) {
      this.#first[slot(n, n)] = Math.sqrt((2 * n + 1) / (n === 1 ? 1 : 2 * n));
      for (let m = 0; m < n; m++) {
        const shared = (2 * n + 1) / ((n - m) * (n + m));
        this.#first[slot(n, m)] = Math.sqrt(shared * (2 * n - 1));
        this.#second[slot(n, m)] = Math.sqrt(shared * (n + m - 1) * (n - m - 1) / Math.abs(2 * n - 3));
      }
    }
  }

  /** Positive, GM/r for a sphere. */
  potential(position: Vec3): number {
    this.#recur(position);
    const sum = this.#terms.reduce((sum, { n, m, c, s }) => sum + c * this.#v[slot(n, m)] + s * this.#w[slot(n, m)], 0);
    return this.gm / this.radius * sum;
  }

  acceleration(position: Vec3): Vec3 {
    this.#recur(position);
    const v = this.#v, w = this.#w, size = this.gm / this.radius ** 2;
    let x = 0, y = 0, z = 0;
    for (const { n, m, c, s, up, down, level } of this.#terms) {
      const at = slot(n + 1, m);
      x += down * (c * v[at - 1] + s * w[at - 1]) - up * (c * v[at + 1] + s * w[at + 1]);
      y += down * (s * v[at - 1] - c * w[at - 1]) + up * (s * v[at + 1] - c * w[at + 1]);
      z -= level * (c * v[at] + s * w[at]);
    }
    return [size * x, size * y, size * z];
  }

  #recur(position: Vec3): void {
    const v = this.#v, w = this.#w, k = this.radius / dot(position, position), square = k * this.radius;
    const x = k * position[0], y = k * position[1], z = k * position[2];
    v[0] = Math.sqrt(square);
    for (let m = 0; m <= this.#order; m++) {
      if (m > 0) {
        const at = slot(m, m), before = slot(m - 1, m - 1);
        v[at] = this.#first[at] * (x * v[before] - y * w[before]);
        w[at] = this.#first[at] * (x * w[before] + y * v[before]);
      }
      for (let n = m + 1; n <= this.#degree; n++) {
        const at = slot(n, m), one = at - n, two = n > m + 1 ? one - n + 1 : one;
        v[at] = this.#first[at] * z * v[one] - this.#second[at] * square * v[two];
        w[at] = this.#first[at] * z * w[one] - this.#second[at] * square * w[two];
      }
    }
  }
}

function requireHarmonics(harmonics: readonly Harmonic[]): void {
  const seen = new Set<number>();
  harmonics.forEach(({ n, m, c, s }, row) => {
    if (!(Number.isInteger(n) && Number.isInteger(m) && m >= 0 && m <= n && n <= MAX_HARMONIC_DEGREE)) {
      const hint = `n and m are whole numbers, with 0 ≤ m ≤ n ≤ ${MAX_HARMONIC_DEGREE}`;
      throw new InputError(`there is no harmonic of degree ${n} and order ${m}`, { row, hint });
    }
    if (Number.isNaN(m === 0 ? c : c + s)) {
      throw new InputError(`a coefficient of harmonic ${n}, ${m} is missing`, { row });
    }
    if (seen.has(slot(n, m))) throw new InputError(`harmonic ${n}, ${m} is given twice`, { row });
    seen.add(slot(n, m));
  });
}
