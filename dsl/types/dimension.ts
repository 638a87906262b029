export const BASE_UNITS = ["m", "kg", "s", "A", "K", "dB"] as const;
export type BaseUnit = typeof BASE_UNITS[number];

/** What a quantity measures, and how firmly it holds on to its radians. */
export interface Dimension {
  /** Exponents of `BASE_UNITS`. */
  readonly powers: readonly number[];
  readonly radians: number;
  /** A plain number that never had a unit. It is no angle. */
  readonly bare: boolean;
  /** Made by a product, a root, `pi` or trigonometry, so it gains or drops radians as its use needs. */
  readonly free: boolean;
  /** Made from Hz: it counts turns, and gains radians only through `pi`. */
  readonly cycles: boolean;
  /** The power of `pi` that went into it. */
  readonly pi: number;
}

export function dimensionOf(powers: Partial<Record<BaseUnit | "rad", number>>): Dimension {
  const radians = powers.rad ?? 0;
  return {
    powers: BASE_UNITS.map((base) => powers[base] ?? 0),
    radians,
    bare: false,
    free: false,
    cycles: false,
    pi: 0,
  };
}

export const BARE: Dimension = { ...dimensionOf({}), bare: true };
/** A pure number that may serve as an angle, such as a ratio of lengths or a sine. */
export const RATIO: Dimension = { ...dimensionOf({}), free: true };
export const ANGLE = dimensionOf({ rad: 1 });
export const LENGTH = dimensionOf({ m: 1 });
export const TIME = dimensionOf({ s: 1 });

/** The least common multiple of 1 to 16. */
const COMMON_DENOMINATOR = 720720;

/** Exponents are rational; snapping them keeps (1/3) · 3 equal to 1. Adding 0 turns −0 into 0. */
function snapped(exponent: number): number {
  return Math.round(exponent * COMMON_DENOMINATOR) / COMMON_DENOMINATOR + 0;
}

export function times(a: Dimension, b: Dimension): Dimension {
  if (a.bare && b.bare) return BARE;
  const powers = a.powers.map((power, i) => snapped(power + b.powers[i]));
  const radians = snapped(a.radians + b.radians), pi = a.pi + b.pi, cycles = a.cycles || b.cycles;
  // 2 * pi / period is an angular rate, just as 2 * pi * frequency is.
  const isPerPeriod = radians === 0 && !hasLength(a) && powers.every((power, i) => power === -TIME.powers[i]);
  return (cycles || isPerPeriod) && pi > 0
    ? { powers, radians: radians + 1, bare: false, free: true, cycles: false, pi: 0 }
    : { powers, radians, bare: false, free: true, cycles, pi };
}

export function raised(a: Dimension, exponent: number): Dimension {
  if (a.bare) return a;
  const powers = a.powers.map((power) => snapped(power * exponent));
  return { ...a, powers, radians: snapped(a.radians * exponent), free: true, pi: a.pi * exponent };
}

export function over(a: Dimension, b: Dimension): Dimension {
  return times(a, raised(b, -1));
}

export function samePowers(a: Dimension, b: Dimension): boolean {
  return a.powers.every((power, i) => power === b.powers[i]);
}

/** Whether it is a pure number or an angle. */
export function hasNoPowers(a: Dimension): boolean {
  return samePowers(a, BARE);
}

export function hasLength(a: Dimension): boolean {
  return a.powers[0] !== 0;
}

/** Whether `given` can stand where `wanted` is asked for. */
export function fits(given: Dimension, wanted: Dimension): boolean {
  if (!samePowers(given, wanted)) return false;
  if (given.radians === wanted.radians) return true;
  if (!given.free || given.cycles) return false;
  return !wanted.cycles || given.pi < 0 || hasLength(given);
}

/** The dimension of a sum of the two, if they can be added. */
export function reconcile(a: Dimension, b: Dimension): Dimension | undefined {
  if (!samePowers(a, b)) return undefined;
  if (a.radians === b.radians) {
    if (a.bare || b.bare) return a.bare ? b : a;
    return { ...a, free: a.free && b.free, cycles: a.cycles || b.cycles, pi: a.pi || b.pi };
  }
  if (a.bare && b.radians === 1 || b.bare && a.radians === 1) return undefined;
  const aGives = fits(a, b), bGives = fits(b, a);
  if (aGives && bGives) return a.radians === 1 || b.radians !== 1 && a.radians > b.radians ? a : b;
  if (!aGives && !bGives) return undefined;
  const kept = aGives ? b : a;
  return kept.bare ? RATIO : kept;
}
