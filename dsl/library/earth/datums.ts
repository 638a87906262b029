// Ellipsoids and datums.
import { type Datum, DATUMS, datumToWgs84, ELLIPSOIDS } from "../../../stdlib/earth/datums.ts";
import { EARTH_GM, EARTH_RATE, type Ellipsoid, ellipsoid } from "../../../stdlib/earth/ellipsoid.ts";
import { MEAN_SPHERE } from "../../../stdlib/earth/geodesic.ts";
import { NORMAL_J2 } from "../../../stdlib/earth/gravity.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { fromColumns } from "../../../stdlib/math/matrix3.ts";
import { norm, scale, type Vec3, vectorAt, ZERO } from "../../../stdlib/math/vector.ts";
import { build } from "../../runtime/build.ts";
import { COINCIDENT } from "../../runtime/frames/pose.ts";
import { frameValue } from "../../runtime/value.ts";
import { RATIO } from "../../types/dimension.ts";
import { ECEF, Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { frameType, quantity, recordOf } from "../../types/type.ts";
import { type Constant, define } from "../define.ts";
import * as want from "../wants.ts";

/** The series behind the geodesics and grids hold for shapes as round as this. */
const FLATTEST = 1 / 50;

/** A named ellipsoid, or a record of `a` with `f` or `b`. */
export const ellipsoidParam = want.record({
  a: want.number("m"),
  f: want.number("").optional(),
  b: want.number("m").optional(),
})
  .map(({ a, f, b }): Ellipsoid => {
    if (f === undefined && b === undefined) {
      throw new InputError("an ellipsoid needs `a` with its flattening `f`, or with `b`");
    }
    const flattening = f ?? 1 - b! / a;
    if (a > 0 && flattening >= 0 && flattening <= FLATTEST) return ellipsoid(a, flattening);
    throw new InputError(
      `an ellipsoid needs a size above 0 and a flattening from 0 to 1/50, and this has ${flattening}`,
      {
        hint: "tables often give the inverse: f: 1 / 298.257",
      },
    );
  }).describedAs("an ellipsoid such as `wgs84`, or a record of `a` with `f` or `b`");

const SHAPE = { a: quantity("m"), b: quantity("m"), f: quantity(RATIO), e: quantity(RATIO), e2: quantity(RATIO) };
const PHYSICS = { gm: quantity("m^3/s^2"), omega: quantity("rad/s"), j2: quantity(RATIO) };

function ellipsoidConstant(name: string, shape: Ellipsoid, doc: string): Constant {
  const type = recordOf(name === "wgs84" ? { ...SHAPE, ...PHYSICS } : SHAPE);
  return {
    name,
    doc,
    value: build(type, { ...shape, e: Math.sqrt(shape.e2), gm: EARTH_GM, omega: EARTH_RATE, j2: NORMAL_J2 }),
  };
}

const TITLES: Readonly<Record<keyof typeof ELLIPSOIDS, string>> = {
  wgs84: "WGS 84, with the Earth's `gm`, spin rate `omega` and `j2`",
  wgs72: "WGS 72",
  clarke1866: "Clarke 1866",
  fischer1960: "Fischer 1960 (Mercury)",
  kaula1961: "Kaula 1961, as RCC 151-85 gives it",
  bessel1841: "Bessel 1841",
  international1924: "International 1924 (Hayford)",
  grs80: "GRS 80",
  airy1830: "Airy 1830",
  krassovsky1940: "Krassovsky 1940",
};

function datumFrame(datum: Datum, name = ""): Frame {
  const image = (axis: Vec3): Vec3 => datumToWgs84(axis, { ...datum, shift: ZERO });
  const edge = {
    ...COINCIDENT,
    origin: datum.shift,
    rotation: fromColumns(image([1, 0, 0]), image([0, 1, 0]), image([0, 0, 1])),
  };
  return new Frame({ summary: "a geodetic datum", parent: ECEF, ellipsoid: datum.ellipsoid }, name, edge);
}

const DATUM_TITLES = { nad27: "North American Datum of 1927", ed50: "European Datum 1950", tokyo: "Tokyo Datum" };

export const EARTH_CONSTANTS: readonly Constant[] = [
  ...(Object.keys(TITLES) as (keyof typeof TITLES)[]).map((name) =>
    ellipsoidConstant(name, ELLIPSOIDS[name], `The ellipsoid (\`a\`, \`b\`, \`f\`, \`e\`, \`e2\`) of ${TITLES[name]}.`)
  ),
  ellipsoidConstant(
    "mean_sphere",
    MEAN_SPHERE,
    "The sphere of the Earth's mean radius. Its geodesics are great circles.",
  ),
  ...(Object.keys(DATUMS) as (keyof typeof DATUMS)[]).map((name) => ({
    name,
    doc: `The ${DATUM_TITLES[name]} as a frame, by the mean shift of RCC 151-85, which is good to some 10 m.`,
    value: frameValue(datumFrame(DATUMS[name], name)),
  })),
];

/** Published rotations and scales stay far below this, and Helmert's formula is only of first order in them. */
const LARGEST_DISTORTION = 1e-3;

export const datum = define({
  name: "datum",
  doc: "A geodetic datum: an ellipsoid, and the Helmert transformation that leads from it to WGS 84. Published " +
    'rotations come with either sign, so `rotation:` needs `convention:`, "position_vector" (EPSG method 9606) or ' +
    '"coordinate_frame" (9607). `scale:` is the excess over 1, as in `-20.5 ppm`.',
  example:
    "frame old = datum(ellipsoid: clarke1866, shift: [-8, 160, 176] m)\ngeodetic(39 deg, -98 deg, 600 m) in old -> ecef -> geodetic",
  params: {
    ellipsoid: ellipsoidParam.named(),
    shift: want.single(want.vectors("m")).optional().named(),
    rotation: want.single(want.vectors("arcsec")).optional().named(),
    scale: want.number("").or(0).named(),
    convention: want.choice(["position_vector", "coordinate_frame"]).optional().named(),
  },
  type({ rotation, convention }) {
    if (!rotation || convention) return frameType(datumFrame({ ellipsoid: ELLIPSOIDS.wgs84, shift: ZERO }));
    throw new Problem("a datum's rotation is published with either sign, so say which this has", {
      hint: 'add convention: "position_vector" or convention: "coordinate_frame"',
      certain: true,
    });
  },
  run({ ellipsoid, shift, rotation, scale: excess, convention }) {
    const turn = rotation ? scale(vectorAt(rotation.data, 0), convention === "coordinate_frame" ? -1 : 1) : ZERO;
    if (Math.max(norm(turn), Math.abs(excess)) > LARGEST_DISTORTION) {
      throw new InputError("a datum's rotation and scale are tiny, and these are not", {
        hint: "they are usually in arcsec and ppm",
      });
    }
    return frameValue(
      datumFrame({ ellipsoid, shift: shift ? vectorAt(shift.data, 0) : ZERO, rotation: turn, scale: excess }),
    );
  },
});
