import { type Dimension, hasNoPowers } from "./dimension.ts";
import { BODY } from "./frame.ts";
import { type QuantityType, type Type, unitOf } from "./type.ts";
import { defaultUnit } from "./units.ts";

const QUANTITY_NAMES: Readonly<Record<string, string>> = {
  "m": "a length",
  "s": "a duration",
  "kg": "a mass",
  "K": "a temperature",
  "Hz": "a frequency",
  "deg": "an angle",
  "deg/s": "an angular rate",
  "m/s": "a speed",
  "m/s^2": "an acceleration",
  "m^2": "an area",
  "kg/m/s^2": "a pressure",
};

/** "a length", "an angle", or else the unit. */
export function describeDimension(dimension: Dimension): string {
  const unit = defaultUnit(dimension)?.text;
  if (unit) return QUANTITY_NAMES[unit] ?? `a quantity in ${unit}`;
  if (dimension.cycles) return "a count of cycles";
  return dimension.bare ? "a bare number" : "a pure number";
}

function describeScalar(type: QuantityType): string {
  const unit = unitOf(type)?.text;
  const name = describeDimension(type.dimension);
  if (!unit) return name;
  return name.startsWith("a quantity") ? `a quantity in ${unit}` : `${name} (${unit})`;
}

function describeArray(type: QuantityType): string {
  const { shape, dimension } = type;
  const unit = unitOf(type)?.text;
  const unitless = hasNoPowers(dimension) && dimension.bare ? " of bare numbers" : "";
  const of = unit ? ` (${unit})` : unitless;
  if (shape.length > 1) return `a ${shape.join("×")} matrix${of}${mapping(type)}`;
  if (type.frame) return `a vector${of} in ${type.frame}`;
  if (type.directed) return `a vector${of} with no frame`;
  return `a list of ${shape[0]}${unit ? of : " numbers"}`;
}

function mapping({ from, frame }: Pick<QuantityType, "from" | "frame">): string {
  return (from ? ` from ${from}` : "") + (frame ? ` to ${frame}` : "");
}

function describeRow(type: Type): string {
  switch (type.kind) {
    case "quantity":
      return type.shape.length === 0 ? describeScalar(type) : describeArray(type);
    case "point":
      return type.frame ? `a point in ${type.frame}` : "a point with no frame";
    case "rotation":
      return type.from === BODY && type.frame ? `an attitude in ${type.frame}` : `a rotation${mapping(type)}`;
    case "instant":
      return `an instant (${type.scale})`;
    case "frame":
      return type.frame.name ? `the frame ${type.frame}` : "a frame";
    case "object":
      return type.name;
    case "unknown":
      return "not known until it runs";
    case "text":
    case "bytes":
    case "nothing":
      return type.kind;
    default:
      return `a ${type.kind}`;
  }
}

/** A type in words, to follow "this is": "a vector (m/s) in ned". */
export function describe(type: Type): string {
  const row = describeRow(type);
  return type.series && !type.sketch && type.kind !== "table" ? `a series, each ${row}` : row;
}
