import { didYouMean } from "../suggest.ts";
import { BASE_UNITS, type Dimension, dimensionOf, hasLength, hasNoPowers, raised, times } from "./dimension.ts";
import { Problem } from "./problem.ts";
import { PLAIN_UNITS, PREFIXED_UNITS, PREFIXES, TEMPERATURE_SCALES, type UnitRow } from "./unit-table.ts";

/** A value x in this unit is x · numerator / denominator + offset in SI. */
export interface Unit {
  readonly text: string;
  readonly dimension: Dimension;
  readonly numerator: number;
  readonly denominator: number;
  /** Not 0 only for degC and degF on their own. */
  readonly offset: number;
}

export function toSI(x: number, unit: Unit): number {
  return x * unit.numerator / unit.denominator + unit.offset;
}

export function fromSI(x: number, unit: Unit): number {
  return (x - unit.offset) * unit.denominator / unit.numerator;
}

function coherent(text: string, dimension: Dimension): Unit {
  return { text, dimension, numerator: 1, denominator: 1, offset: 0 };
}

function scaled(unit: Unit, size: UnitRow[1]): Unit {
  const [numerator, denominator] = typeof size === "number" ? [size, 1] : size;
  return { ...unit, numerator: unit.numerator * numerator, denominator: unit.denominator * denominator };
}

function product(a: Unit, b: Unit): Unit {
  const dimension = { ...times(a.dimension, b.dimension), free: false };
  return { ...scaled(a, [b.numerator, b.denominator]), dimension, offset: 0 };
}

function power(unit: Unit, exponent: number): Unit {
  const [up, down] = exponent < 0 ? [unit.denominator, unit.numerator] : [unit.numerator, unit.denominator];
  const dimension = { ...raised(unit.dimension, exponent), free: false };
  return scaled(coherent("", dimension), [up ** Math.abs(exponent), down ** Math.abs(exponent)]);
}

const ROOT_UNITS = new Map<string, Unit>([
  ...[...BASE_UNITS, "rad"].map((base): [string, Unit] => [base, coherent(base, dimensionOf({ [base]: 1 }))]),
  ["Hz", coherent("Hz", { ...dimensionOf({ s: -1 }), cycles: true })],
  ["1", coherent("1", dimensionOf({}))],
]);
const ROWS = new Map(
  [...PREFIXED_UNITS, ...PLAIN_UNITS].flatMap((row) => row[0].split(" ").map((name) => [name, row])),
);
const TAKES_PREFIX = ["m", "s", "A", "K", "rad", "Hz", ...PREFIXED_UNITS.map(([name]) => name)];

/** The names worth offering; any SI prefix works on the SI units among them. */
export const UNIT_NAMES: readonly string[] = [
  ...[...BASE_UNITS, "rad", "Hz", ...Object.keys(TEMPERATURE_SCALES)],
  ...[...PLAIN_UNITS, ...PREFIXED_UNITS].map(([names]) => names.split(" ")[0]),
  ..."km cm mm um nm ms us ns ps mrad urad kHz MHz GHz hPa kPa mbar uT nT mGal".split(" "),
];

function named(name: string): Unit | undefined {
  const row = ROWS.get(name);
  if (row) return scaled(parseUnit(row[2]), row[1]);
  if (Object.hasOwn(TEMPERATURE_SCALES, name)) {
    const [step, offset] = TEMPERATURE_SCALES[name];
    return { ...scaled(parseUnit("K"), step), offset };
  }
  const exponent = PREFIXES[name[0]];
  if (ROOT_UNITS.has(name) || !exponent || !TAKES_PREFIX.includes(name.slice(1))) return ROOT_UNITS.get(name);
  return scaled(named(name.slice(1))!, exponent < 0 ? [1, 10 ** -exponent] : 10 ** exponent);
}

/** Rewrites what typeset pages and file headers use into the language's own spelling. */
function plain(text: string): string {
  return text.trim()
    .replace(/[⁻¹²³⁴]+/g, (raisedDigits) => `^${raisedDigits.normalize("NFKC")}`)
    .replace(/−/g, "-").replace(/[µμ]/g, "u").replace(/º/g, "°").replace(/\*\*/g, "^")
    .replace(/(?:°|deg) ?([CF])\b/g, "deg$1").replace(/\bdB[- ]Hz\b/, "dBHz")
    .replace(/√(\p{L}+)/gu, "sqrt($1)").replace(/√/g, "sqrt")
    .replace(/\s*([*/^])\s*/g, "$1").replace(/[·⋅]|\s+/g, "*");
}

const EXPONENT = /^\^(?:(-?\d+(?:\.\d+)?)|\((-?\d+)(?:\/(\d+))?\))/;

function readUnit(text: string): Unit {
  let rest = plain(text);
  const malformed = (): Problem =>
    new Problem(`\`${text}\` is not a unit`, { hint: "units read like m/s^2, deg/sqrt(h)" });
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const match = pattern.exec(rest);
    rest = rest.slice(match?.[0].length ?? 0);
    return match;
  };

  function atom(): Unit {
    const open = take(/^(sqrt)?\(/);
    if (open) {
      const inner = quotient();
      if (!take(/^\)/)) throw malformed();
      return open[1] ? power(inner, 0.5) : inner;
    }
    const match = take(/^(?:(g0|1|%)|([\p{L}°][\p{L}_]*)(-?[1-9])?)/u);
    if (!match) throw malformed();
    const unit = named(match[1] ?? match[2]);
    if (!unit) throw unknownUnit(match[0], text);
    return match[3] ? power(unit, Number(match[3])) : unit;
  }

  function factor(): Unit {
    const base = atom(), exponent = take(EXPONENT);
    return exponent ? power(base, Number(exponent[1] ?? exponent[2]) / Number(exponent[3] ?? 1)) : base;
  }

  function quotient(): Unit {
    let unit = factor();
    for (let sign = take(/^[*/]/); sign; sign = take(/^[*/]/)) {
      unit = product(unit, power(factor(), sign[0] === "/" ? -1 : 1));
    }
    return unit;
  }

  const unit = quotient();
  if (rest || !Number.isFinite(unit.numerator / unit.denominator)) throw malformed();
  return { ...unit, text: plain(text).replaceAll("°", "deg") };
}

function unknownUnit(name: string, whole: string): Problem {
  const spacing = name === whole ? undefined : `if \`${name}\` is a variable, put spaces around the operator before it`;
  // A name of one or two letters is near to some unit by chance, and is more likely a variable.
  const guess = spacing && name.length < 3 ? undefined : didYouMean(name, [...UNIT_NAMES, ...ROWS.keys()]);
  return new Problem(`unknown unit \`${name}\``, { hint: guess ?? spacing ?? "to multiply, write `*`" });
}

const parsed = new Map<string, Unit>();
const LONGEST_UNIT = 80;

/** Reads a unit as the language or a file header spells it: m/s^2, m/s², m s-2, °/√h. */
export function parseUnit(text: string): Unit {
  if (text.length > LONGEST_UNIT) throw new Problem(`a unit has at most ${LONGEST_UNIT} characters`);
  if (!parsed.has(text)) parsed.set(text, readUnit(text));
  return parsed.get(text)!;
}

export function findUnit(text: string): Unit | undefined {
  try {
    return parseUnit(text);
  } catch (error) {
    if (error instanceof Problem) return undefined;
    throw error;
  }
}

function withExponent(name: string, exponent: number): string {
  if (exponent === 1) return name;
  if (exponent === 0.5) return `sqrt(${name})`;
  const denominator = [1, 2, 3, 4, 5, 6, 7, 8].find((d) => Math.abs(exponent * d - Math.round(exponent * d)) < 1e-9);
  if (!denominator || denominator === 1) return `${name}^${exponent}`;
  return `${name}^(${Math.round(exponent * denominator)}/${denominator})`;
}

/** The unit in which to show a value that was given none: SI, with degrees for angles. None for a pure number. */
export function defaultUnit(dimension: Dimension): Unit | undefined {
  if (dimension.radians === 0 && hasNoPowers(dimension)) return undefined;
  const radians = dimension.free && hasLength(dimension) ? 0 : dimension.radians;
  const factors: [string, number][] = BASE_UNITS.map((base, i) => [base, dimension.powers[i]]);
  factors.unshift(["deg", radians]);
  const above = factors.filter(([, n]) => n > 0).map(([name, n]) => withExponent(name, n));
  const below = factors.filter(([, n]) => n < 0).map(([name, n]) => withExponent(name, -n));
  if (above.length + below.length === 0) return undefined;
  const text = [above.join("*") || "1", ...below].join("/");
  return parseUnit(text === "1/s" && dimension.cycles ? "Hz" : text);
}
