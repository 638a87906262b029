// Values as one line of text.
import { wideNumeral } from "../../stdlib/formats/table/wide.ts";
import { formatInstant } from "../../stdlib/time/format.ts";
import { instantAt } from "../../stdlib/time/instant.ts";
import { describe } from "../types/describe.ts";
import { hasLength } from "../types/dimension.ts";
import { BODY } from "../types/frame.ts";
import { type NumericType, type QuantityType, unitOf } from "../types/type.ts";
import { fromSI } from "../types/units.ts";
import { componentsOf, inOwnUnit, type Named, sigmasOf } from "./flatten.ts";
import { isMissing, rowAt } from "./rows.ts";
import type { Numbers, Value } from "./value.ts";
import { rescaleWide } from "./wide.ts";

export const MISSING = "missing";
const DIGITS = 12;
const MOST_ITEMS = 40;
const MOST_BYTES = 64;
/** How many rows the summary of a series shows. */
const FIRST_ROWS = 3;

/** To `digits` significant digits, and no finer than `resolution`. Whole numbers keep all their digits. */
export function formatNumber(x: number, digits = DIGITS, resolution = 0): string {
  if (Number.isNaN(x)) return MISSING;
  if (!Number.isFinite(x)) return x > 0 ? "inf" : "-inf";
  if (Number.isSafeInteger(x) && Math.abs(x) < 1e15) return String(x);
  const step = 10 ** Math.ceil(Math.log10(resolution) - 1e-9);
  const rounded = Number((Math.abs(x) < step * 1e15 ? Math.round(x / step) * step : x).toPrecision(digits));
  const isPlain = rounded === 0 || Math.abs(rounded) >= 1e-5 && Math.abs(rounded) < 1e15;
  return isPlain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

/**
 * Below this, in the unit it is shown in, a part of `whole` is only the rounding of the conversion that made it:
 * a point's height would otherwise read 112.000000001 m.
 */
export function resolutionOf(part: QuantityType, whole: Numbers | undefined): number {
  if (!whole || whole.type.kind === "quantity") return 0;
  const unit = unitOf(part), resolution = hasLength(part.dimension) ? 1e-6 : 1e-12;
  return unit ? fromSI(resolution, { ...unit, offset: 0 }) : resolution;
}

/** One row of a scalar, in the unit that it is shown in, without that unit. */
export function formatScalar(value: Numbers<QuantityType>, row: number, digits = DIGITS, resolution = 0): string {
  const unit = unitOf(value.type), x = value.data[row];
  if (!value.low || !Number.isFinite(x) || Math.abs(x) < 1e6 || unit?.offset) {
    return formatNumber(unit ? fromSI(x, unit) : x, digits, resolution);
  }
  const one = { data: Float64Array.of(x), low: Float64Array.of(value.low[row]) };
  const { data, low } = rescaleWide(one, unit?.denominator ?? 1, unit?.numerator ?? 1);
  return wideNumeral({ values: data, remainders: low }, 0);
}

/** " in ned", or " from body to cam". */
export function frameSuffix(type: NumericType): string {
  if (type.kind === "instant" || type.kind === "boolean") return "";
  const from = type.kind === "point" ? undefined : type.from;
  if (!from || type.kind === "rotation" && from === BODY) return type.frame ? ` in ${type.frame}` : "";
  return ` from ${from}${type.frame ? ` to ${type.frame}` : ""}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * A value with its unit and frame; of a series or a table, the row `row`, or without one a summary.
 * Text stands bare, unless it is inside something else.
 */
export function formatValue(value: Value, row?: number): string {
  const single = row === undefined ? value : rowAt(value, row);
  return single.kind === "texts" && !single.type.series ? single.data[0] ?? MISSING : formatPart(single);
}

function formatPart(value: Value, whole?: Numbers): string {
  if (value.type.series) return summarize(value);
  switch (value.kind) {
    case "numbers":
      return formatNumbers(value, whole);
    case "texts":
      return value.data[0] === null ? MISSING : JSON.stringify(value.data[0]);
    case "bytes":
      return formatBytes(value.data[0]);
    case "list":
      return `[${listed(value.items.length, (index) => formatPart(value.items[index]))}]`;
    case "fields":
      return value.fields.size === 0 ? "{}" : `{ ${formatNamed([...value.fields])} }`;
    case "frame":
      return `${describe(value.type)}: ${value.type.frame.traits.summary}`;
    case "object":
      return value.fields?.size ? `${value.type.name} { ${formatNamed([...value.fields])} }` : value.type.name;
    default:
      return describe(value.type);
  }
}

function listed(count: number, item: (index: number) => string, most = MOST_ITEMS): string {
  const items = Array.from({ length: Math.min(count, most) }, (_, index) => item(index));
  return (count > most ? [...items, "…"] : items).join(", ");
}

function formatNamed(parts: Named[], whole?: Numbers): string {
  return listed(parts.length, (index) => `${parts[index][0]}: ${formatPart(parts[index][1], whole)}`);
}

function summarize(value: Value): string {
  if (value.kind === "fields") {
    const names = [...value.fields.keys()];
    const columns = listed(names.length, (index) => names[index]);
    return `${value.type.role?.name ?? "a table"} of ${counted(value.rows, "row")} (${columns})`;
  }
  return `[${listed(value.rows, (row) => formatPart(rowAt(value, row)), FIRST_ROWS)}] (${counted(value.rows, "row")})`;
}

function formatBytes(bytes: Uint8Array): string {
  if (bytes.length === 0) return "(0 bytes)";
  const pairs = Array.from(bytes.subarray(0, MOST_BYTES), (byte) => byte.toString(16).padStart(2, "0").toUpperCase());
  if (bytes.length > MOST_BYTES) pairs.push("…", `(${bytes.length} bytes)`);
  return pairs.join(" ");
}

function withUnit(text: string, type: QuantityType): string {
  const unit = unitOf(type);
  return unit ? `${text} ${unit.text}` : text;
}

function formatNumbers(value: Numbers, whole?: Numbers): string {
  const { type, data } = value;
  const isArray = type.kind === "quantity" && type.shape.length > 0 && !type.form;
  if (!isArray && isMissing(value, 0)) return MISSING;
  if (type.kind === "boolean") return String(data[0] !== 0);
  if (type.kind === "instant") {
    const t = instantAt(data, 0);
    return formatInstant(t, type.scale, { zone: type.zone, dut1: type.dut1?.(t) });
  }
  const tail = frameSuffix(type) + formatCarried(value);
  if (isArray) return withUnit(formatArray(value as Numbers<QuantityType>, whole), type) + tail;
  const components = componentsOf(value);
  if (components?.length === 9 && type.kind === "rotation") {
    const row = (start: number) => `[${listed(3, (column) => formatPart(components[start + column][1], value))}]`;
    return `${type.form?.name}([${listed(3, (index) => row(3 * index))}])${tail}`;
  }
  if (components) {
    const form = type.form?.name ?? (type.kind === "point" ? "point" : "euler");
    return `${form}(${formatNamed(components, value)})${tail}`;
  }
  const scalar = value as Numbers<QuantityType>;
  return withUnit(formatScalar(scalar, 0, DIGITS, resolutionOf(scalar.type, whole)), scalar.type) + tail;
}

function formatCarried(value: Numbers): string {
  const sigmas = sigmasOf(value).map(([axis, sigma]) => {
    const scalar = sigma as Numbers<QuantityType>;
    return `${axis}: ${withUnit(formatScalar(scalar, 0, 3), scalar.type)}`;
  });
  return (value.time ? ` at ${formatPart(value.time)}` : "") + (sigmas.length > 0 ? ` ± (${sigmas.join(", ")})` : "");
}

/** The numbers of a single vector or matrix, without the noise that is left where the others cancel. */
export function formatElements(value: Numbers<QuantityType>, whole?: Numbers): string[] {
  const elements = inOwnUnit(value);
  const largest = elements.reduce((most, x) => Number.isFinite(x) ? Math.max(most, Math.abs(x)) : most, 0);
  const isGeometric = value.type.frame !== undefined || value.type.directed;
  const resolution = resolutionOf(value.type, whole) || (isGeometric ? largest * 1e-14 : 0);
  return Array.from(elements, (x) => formatNumber(x, DIGITS, resolution));
}

function formatArray(value: Numbers<QuantityType>, whole?: Numbers): string {
  const elements = formatElements(value, whole);
  const [rows, columns] = value.type.shape;
  const line = (start: number, count: number) => `[${listed(count, (index) => elements[start + index])}]`;
  return columns === undefined ? line(0, rows) : `[${listed(rows, (row) => line(row * columns, columns))}]`;
}
