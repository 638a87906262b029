import { DEGREE, TURN } from "../../stdlib/math/angle.ts";

/** Name, what one of it is, and in which unit; a pair is a quotient, which rounds better than its decimal. */
export type UnitRow = readonly [names: string, size: number | readonly [number, number], of: string];

const G0 = 9.80665, POUND = 0.45359237;

/** Units that take an SI prefix, beyond the base units. */
export const PREFIXED_UNITS: readonly UnitRow[] = [
  ["gram", [1, 1000], "kg"],
  ["N", 1, "kg*m/s^2"],
  ["Pa", 1, "N/m^2"],
  ["bar", 1e5, "Pa"],
  ["J", 1, "N*m"],
  ["W", 1, "J/s"],
  ["V", 1, "W/A"],
  ["ohm", 1, "V/A"],
  ["T", 1, "V*s/m^2"],
  ["gauss", [1, 1e4], "T"],
  ["Gal", [1, 100], "m/s^2"],
];

/** The first name of a row is the usual one; the others are how datasheets and file headers spell it. */
export const PLAIN_UNITS: readonly UnitRow[] = [
  ["deg ° degree degrees", DEGREE, "rad"],
  ["radian radians", 1, "rad"],
  ["arcmin", DEGREE / 60, "rad"],
  ["arcsec", DEGREE / 3600, "rad"],
  ["mas", DEGREE / 3.6e6, "rad"],
  ["uas", DEGREE / 3.6e9, "rad"],
  ["semicircle semicircles", Math.PI, "rad"],
  ["rev turn", TURN, "rad"],
  ["cycle cycles", 1, "Hz*s"],
  ["sec secs second seconds", 1, "s"],
  ["msec", [1, 1e3], "s"],
  ["usec", [1, 1e6], "s"],
  ["nsec", [1, 1e9], "s"],
  ["min minute minutes", 60, "s"],
  ["h hr hour hours", 3600, "s"],
  ["day days", 86400, "s"],
  ["week weeks", 7, "day"],
  ["yr year years", 365.25, "day"],
  ["rpm", 1, "rev/min"],
  ["dps", 1, "deg/s"],
  ["mdps", [1, 1000], "deg/s"],
  ["metre metres meter meters", 1, "m"],
  ["inch", [254, 1e4], "m"],
  ["ft foot feet", [3048, 1e4], "m"],
  ["yd", 3, "ft"],
  ["mi mile miles", 5280, "ft"],
  ["nmi NM", 1852, "m"],
  ["au", 149597870700, "m"],
  ["kn kt kts knot knots", 1, "nmi/h"],
  ["mph", 1, "mi/h"],
  ["kph", 1, "km/h"],
  ["mps", 1, "m/s"],
  ["g0 g", G0, "m/s^2"],
  ["mg", [G0, 1e3], "m/s^2"],
  ["ug", [G0, 1e6], "m/s^2"],
  ["ng", [G0, 1e9], "m/s^2"],
  ["lb", POUND, "kg"],
  ["lbf", POUND * G0, "N"],
  ["slug", 1, "lbf*s^2/ft"],
  ["psi", 1, "lbf/inch^2"],
  ["atm", 101325, "Pa"],
  ["inHg", 3386.389, "Pa"],
  ["mmHg", 133.322387415, "Pa"],
  ["dBHz", 1, "dB"],
  ["percent %", [1, 100], "1"],
  ["ppm", [1, 1e6], "1"],
  ["ppb", [1, 1e9], "1"],
];

/** Powers of ten. */
export const PREFIXES: Readonly<Record<string, number>> = {
  ...{ P: 15, T: 12, G: 9, M: 6, k: 3, h: 2 },
  ...{ d: -1, c: -2, m: -3, u: -6, n: -9, p: -12, f: -15 },
};

/** Scales whose zero is not that of the kelvin: one step, and the zero, in kelvins. */
export const TEMPERATURE_SCALES: Readonly<Record<string, readonly [step: number, zero: number]>> = {
  degC: [1, 273.15],
  degF: [5 / 9, 459.67 * 5 / 9],
};
