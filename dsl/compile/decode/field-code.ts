// JavaScript that reads one number. In it `b` is the bytes, `v` a view of them and `p` a position in bits.
import type { Numeric } from "./layout.ts";
import { divisorOf } from "./numeric.ts";

/** A place in the message: `offset` bits after `p`, whose own bit within its byte is `phase` if that is known. */
export interface Spot {
  readonly offset: number;
  readonly phase?: number;
}

export function positionCode({ offset }: Spot): string {
  return offset === 0 ? "p" : `p + ${offset}`;
}

function byteCode({ offset, phase }: Spot, ahead = 0): string {
  return `(p >> 3) + ${((phase! + offset) >> 3) + ahead}`;
}

function isAligned({ offset, phase }: Spot): boolean {
  return phase !== undefined && (phase + offset) % 8 === 0;
}

export function unsignedCode(spot: Spot, width: number, little: boolean): string {
  const skip = spot.phase === undefined ? undefined : (spot.phase + spot.offset) % 8;
  if (skip === undefined || skip + width > 32) {
    return `${little ? "readLittleEndian" : "readBigEndian"}(b, ${positionCode(spot)}, ${width})`;
  }
  if (skip === 0 && width === 8) return `b[${byteCode(spot)}]`;
  if (skip === 0 && (width === 16 || width === 32)) return `v.getUint${width}(${byteCode(spot)}, ${little})`;
  const bytes = (skip + width + 7) >> 3;
  const word = Array.from(
    { length: bytes },
    (_, i) => `b[${byteCode(spot, i)}] << ${8 * (little ? i : bytes - 1 - i)}`,
  );
  return `((${word.join(" | ")}) >>> ${little ? skip : 8 * bytes - skip - width} & ${2 ** width - 1})`;
}

/** The raw number that the unsigned `bits` stand for. It mentions `bits` more than once. */
export function interpretedCode(
  bits: string,
  { representation, width }: Pick<Numeric, "representation" | "width">,
): string {
  const half = 2 ** (width - 1);
  if (representation === "bcd") return `fromBcd(${bits})`;
  if (representation === "sign_magnitude") return `(${bits} >= ${half} ? ${half} - ${bits} : ${bits})`;
  if (representation !== "signed") return bits;
  return width <= 32
    ? `(${bits} << ${32 - width} >> ${32 - width})`
    : `(${bits} >= ${half} ? ${bits} - ${2 * half} : ${bits})`;
}

/** Declares `raw`, and for more than 53 bits `low`, which is what the double `raw` lacks. */
export function rawCode(spot: Spot, numeric: Numeric, little: boolean, wide: boolean): string {
  const { representation, width } = numeric;
  if (representation === "float") {
    if (isAligned(spot)) return `const raw = v.getFloat${width}(${byteCode(spot)}, ${little});`;
    return `const raw = readFloat(b, ${positionCode(spot)}, ${width}, ${little});`;
  }
  if (!wide) return `const bits = ${unsignedCode(spot, width, little)}, raw = ${interpretedCode("bits", numeric)};`;
  const upper = width - 32, after = (bits: number): Spot => ({ ...spot, offset: spot.offset + bits });
  return `const top = ${unsignedCode(after(little ? 32 : 0), upper, little)},
    bottom = ${unsignedCode(after(little ? 0 : upper), 32, little)},
    high = ${interpretedCode("top", { representation, width: upper })} * ${2 ** 32},
    raw = high + bottom, low = high - raw + bottom;`;
}

/** `raw` in the field's own unit. */
export function scaledCode({ scale, offset }: Numeric): string {
  const divisor = divisorOf(scale), product = scale === 1 ? "raw" : divisor ? `raw / (${divisor})` : `raw * (${scale})`;
  return offset === 0 ? product : `(${product} + (${offset}))`;
}

/** The same arithmetic as a literal with that unit goes through, so that the two compare equal. */
export function siCode(numeric: Numeric): string {
  const { numerator = 1, denominator = 1, offset = 0 } = numeric.unit ?? {};
  const steps = [
    numerator !== 1 && `* ${numerator}`,
    denominator !== 1 && `/ ${denominator}`,
    offset !== 0 && `+ ${offset}`,
  ];
  return [scaledCode(numeric), ...steps.filter(Boolean)].join(" ");
}

export function missingCode({ missing }: Numeric, wide: boolean): string | undefined {
  return missing && `raw === (${missing[0]})${wide ? ` && low === (${missing[1]})` : ""}`;
}

export function invalidCode({ valid, representation }: Numeric): string | undefined {
  const outside = valid && `raw < (${valid[0]}) || raw > (${valid[1]})`;
  return representation === "bcd" ? `raw !== raw${outside ? ` || ${outside}` : ""}` : outside;
}
