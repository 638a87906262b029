import { InputError } from "../../../stdlib/errors.ts";
import { inverse } from "../../../stdlib/math/dense.ts";
import { type Mat3, matrixAt, transpose } from "../../../stdlib/math/matrix3.ts";
import { regionAxes } from "../../../stdlib/math/probability-region.ts";
import type { Vec3 } from "../../../stdlib/math/vector.ts";
import { strided } from "../../runtime/broadcast.ts";
import { covarianceOf, mapNumbers, propagated } from "../../runtime/frames/transport.ts";
import { commonRows, spread } from "../../runtime/rows.ts";
import type { Fields } from "../../runtime/traits.ts";
import type { Numbers, Value } from "../../runtime/value.ts";
import { commonDimension, commonFrame } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { raised, samePowers } from "../../types/dimension.ts";
import { Problem } from "../../types/problem.ts";
import { isRecord, quantity, type QuantityType, recordOf, type RecordType, type Type } from "../../types/type.ts";
import { parseUnit } from "../../types/units.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { componentType, type Coordinates, coordinatesOf } from "./coordinates.ts";
import { type Framed, isFramed, requireFrame, subject } from "./subjects.ts";

const MATRIX = quantity("m^2", 3, 3);

function covarianceType(type: Framed): QuantityType {
  const dimension = raised(componentType(type).dimension, 2),
    unit = type.kind === "rotation" ? parseUnit("deg^2") : undefined;
  return { ...quantity(dimension, 3, 3), unit, frame: type.frame, from: type.frame };
}

/** The coordinates that a record of standard deviations names. */
function namedBy(sigma: RecordType, value: Framed): Coordinates {
  const offered = coordinatesOf(value), given = [...sigma.fields.keys()];
  const found = offered.find(({ names }) => given.length === 3 && names.every((name) => given.includes(name)));
  if (found) return found;
  throw new Problem(`{ ${given.join(", ")} } are not three coordinates of ${describe(value)}`, {
    hint: `give all three, if only as 0, of ${offered.map(({ names }) => `{ ${names.join(", ")} }`).join(" or ")}`,
    certain: true,
  });
}

function requireLike(given: Type, wanted: QuantityType, shapes: readonly string[], param: string): void {
  if (given.kind === "unknown") return;
  if (given.kind !== "quantity" || !shapes.includes(String(given.shape))) {
    throw new Problem(`\`${param}\` cannot be ${describe(given)}`, {
      hint: "`sigma:` is one length, three along the frame's axes, or a record of coordinates; `cov:` is a 3×3 matrix",
    });
  }
  commonDimension(wanted, given, "match", ["value", param]);
}

/** Beside latitude, longitude and height, three lengths would be read as north, east and up. They are not. */
function requireCartesian(value: Framed): void {
  if (value.kind !== "point" || !value.form) return;
  const lengths = coordinatesOf(value).filter(({ form }) => !form).map(({ names }) => `{ ${names.join(":, ")}: }`);
  throw new Problem(`three sigmas do not say which axes they are on, for a point in the form ${value.form.name}`, {
    hint: `name them: ${lengths.join(" or ")}`,
    certain: true,
  });
}

function checkSigma(sigma: Type, value: Framed): void {
  if (!isRecord(sigma)) {
    requireLike(sigma, componentType(value), ["", "3"], "sigma");
    commonFrame(value.frame, (sigma as Framed).frame, "values", ["value", "sigma"]);
    if (sigma.kind === "quantity" && sigma.shape.length > 0 && !sigma.frame) requireCartesian(value);
    return;
  }
  const { names, types } = namedBy(sigma, value);
  const lat = sigma.fields.get("lat");
  if (lat?.kind === "quantity" && samePowers(lat.dimension, componentType(value).dimension)) {
    throw new Problem("the sigmas of `lat` and `lon` are angles", { hint: "for lengths: { north:, east:, up: }" });
  }
  names.forEach((name, k) => requireLike(sigma.fields.get(name)!, types[k], [""], "sigma"));
}

function variances(a: number, b: number, c: number): Mat3 {
  if (a < 0 || b < 0 || c < 0) throw new InputError("a standard deviation cannot be negative");
  return [a * a, 0, 0, 0, b * b, 0, 0, 0, c * c];
}

function fromSigma(value: Numbers, sigma: Value): Numbers {
  if (sigma.kind !== "fields") {
    const kernel = (s: number | Vec3): Mat3 => typeof s === "number" ? variances(s, s, s) : variances(s[0], s[1], s[2]);
    return mapNumbers(MATRIX, [sigma as Numbers], kernel);
  }
  const { names, jacobian } = namedBy(sigma.type, value.type as Framed);
  const columns = names.map((name) => sigma.fields.get(name) as Numbers);
  const kernel = (row: never, a: number, b: number, c: number): Mat3 => propagated(jacobian(row), variances(a, b, c));
  return mapNumbers(MATRIX, [value, ...columns], kernel);
}

export function checkedCovariance(cov: Mat3): Mat3 {
  const mirrored = transpose(cov), size = cov[0] + cov[4] + cov[8];
  if (cov.some((element, k) => Math.abs(element - mirrored[k]) > 1e-9 * Math.abs(size))) {
    throw new InputError("this is not a covariance: it is not symmetric");
  }
  regionAxes(cov, 3, 1);
  return cov;
}

export const uncertain = define({
  name: "uncertain",
  doc: "Gives a point, a vector or an attitude a covariance, which chains carry to first order. `sigma:` is one " +
    "standard deviation, three along the frame's axes, or a record in any coordinates that the value has, such as " +
    "`{ az:, el:, range: }`, `{ north:, east:, up: }` or `{ roll:, pitch:, yaw: }`. `cov:` is a matrix on the frame's " +
    "axes. Read them back as `.sigma`, in the coordinates of the value's form, and `.cov`.",
  example: "frame radar = enu(geodetic(32.4 deg, -106.4 deg, 1220 m))\n" +
    "uncertain(aer(90 deg, 5 deg, 10 km) in radar, sigma: { az: 0.1 mrad, el: 0.1 mrad, range: 3 m }) -> geodetic",
  params: {
    value: subject.describedAs("a point, a vector or an attitude"),
    sigma: want.rows.describedAs("one standard deviation, a list of three, or a record of them").optional().named(),
    cov: want.rows.describedAs("a 3×3 matrix").optional().named(),
  },
  type({ value, sigma, cov }): Type {
    if (!isFramed(value)) {
      throw new Problem(`only a point, a vector or a rotation can be uncertain, and this is ${describe(value)}`);
    }
    if (!sigma === !cov) throw new Problem("give either `sigma:` or `cov:`", { certain: true });
    if (value.kind === "point") requireFrame(value);
    if (sigma) checkSigma(sigma, value);
    else {
      requireLike(cov!, covarianceType(value), ["3,3"], "cov");
      commonFrame(value.frame, (cov as Framed).frame, "values", ["value", "cov"]);
    }
    return { ...value, uncertain: true };
  },
  run({ value, sigma, cov }, call) {
    const matrices = sigma
      ? fromSigma(value as Numbers, sigma)
      : mapNumbers(MATRIX, [cov as Numbers], checkedCovariance);
    const rows = commonRows([value, matrices]);
    return { ...spread(value as Numbers, rows), type: call.type as Framed, cov: spread(matrices, rows).data };
  },
});

/** The coordinates of the value's form; on an ellipsoid, east, north and up as well. */
function sigmaFields(type: Framed): Map<string, { coordinates: Coordinates; index: number }> {
  const [own, ...others] = coordinatesOf(type), fields = new Map<string, { coordinates: Coordinates; index: number }>();
  const level = type.frame?.traits.ellipsoid ? others.filter(({ names }) => names[0] === "east") : [];
  for (const coordinates of [own, ...level]) {
    coordinates.names.forEach((name, index) => fields.set(name, { coordinates, index }));
  }
  return fields;
}

/** Missing where the coordinates have no inverse: on the polar axis, or at gimbal lock. */
function sigmasIn({ jacobian }: Coordinates, value: Numbers): Float64Array {
  return mapNumbers(quantity("m", 3), [value, covarianceOf(value)], (row: never, cov: Mat3) => {
    const back = inverse(jacobian(row), 3), own = back ? propagated(matrixAt(back, 0), cov) : cov.map(() => NaN);
    return [own[0], own[4], own[8]].map((variance) => Math.sqrt(Math.max(variance, 0)));
  }).data;
}

export const UNCERTAINTY_FIELDS: Fields = {
  types(type) {
    if (!isFramed(type) || !type.uncertain) return undefined;
    const sigmas = [...sigmaFields(type)].map(([name, { coordinates, index }]) =>
      [name, coordinates.types[index]] as const
    );
    return { sigma: recordOf(new Map(sigmas)), cov: covarianceType(type) };
  },
  advice: (type, name) =>
    isFramed(type) && (name === "sigma" || name === "cov")
      ? "uncertain(…) gives a covariance; chains carry it, arithmetic does not"
      : undefined,
  get(value, name) {
    const given = value as Numbers;
    if (!given.cov) {
      throw new Problem("this value has lost its covariance", { hint: "chains carry it, arithmetic does not" });
    }
    if (name === "cov") return given.cov;
    const worked = new Map<Coordinates, Float64Array>();
    return Object.fromEntries([...sigmaFields(given.type as Framed)].map(([field, { coordinates, index }]) => {
      if (!worked.has(coordinates)) worked.set(coordinates, sigmasIn(coordinates, given));
      return [field, strided(worked.get(coordinates)!, 3, index)];
    }));
  },
};
