import { add, cross, scale, subtract, type Vec3, ZERO } from "../math/vector.ts";
import { type Ellipsoid, ellipsoid, WGS84 } from "./ellipsoid.ts";

/** The seven ellipsoids of RCC 151-85, then three more that are in wide use. */
export const ELLIPSOIDS = {
  wgs84: WGS84,
  wgs72: ellipsoid(6378135, 1 / 298.26),
  clarke1866: ellipsoid(6378206.4, 1 - 6356583.8 / 6378206.4),
  fischer1960: ellipsoid(6378166, 1 / 298.3),
  kaula1961: ellipsoid(6378165, 1 / 298.3),
  bessel1841: ellipsoid(6377397.155, 1 / 299.1528128),
  international1924: ellipsoid(6378388, 1 / 297),
  grs80: ellipsoid(6378137, 1 / 298.257222101),
  airy1830: ellipsoid(6377563.396, 1 / 299.3249646),
  krassovsky1940: ellipsoid(6378245, 1 / 298.3),
} as const;

/** An ellipsoid, and the Helmert transformation that leads from its axes to WGS 84. */
export interface Datum {
  readonly ellipsoid: Ellipsoid;
  /** In metres. */
  readonly shift: Vec3;
  /** Small angles that turn the position vector (EPSG method 9606). Negate those of the coordinate frame method, 9607. */
  readonly rotation?: Vec3;
  /** The scale less one. */
  readonly scale?: number;
}

/** The shifts of RCC 151-85. They are means over a continent, good to some 10 m. */
export const DATUMS = {
  nad27: { ellipsoid: ELLIPSOIDS.clarke1866, shift: [-8, 160, 176] },
  ed50: { ellipsoid: ELLIPSOIDS.international1924, shift: [-87, -98, -121] },
  tokyo: { ellipsoid: ELLIPSOIDS.bessel1841, shift: [-128, 481, 664] },
} as const satisfies Record<string, Datum>;

/** To first order in the rotation, which is how published parameters are defined. */
export function datumToWgs84(r: Vec3, datum: Datum): Vec3 {
  return add(scale(add(r, cross(datum.rotation ?? ZERO, r)), 1 + (datum.scale ?? 0)), datum.shift);
}

/** The inverse of `datumToWgs84`. */
export function wgs84ToDatum(r: Vec3, datum: Datum): Vec3 {
  const turned = scale(subtract(r, datum.shift), 1 / (1 + (datum.scale ?? 0))), rotation = datum.rotation ?? ZERO;
  let original = turned;
  for (let pass = 0; pass < 3; pass++) original = subtract(turned, cross(rotation, original));
  return original;
}
