import { ecefToGeodetic, geodeticToEcef } from "../../../stdlib/earth/geodetic.ts";
import { geoidHeight } from "../../../stdlib/earth/geoid.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { DEGREE } from "../../../stdlib/math/angle.ts";
import type { Vec3 } from "../../../stdlib/math/vector.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { firstMoving, requireClock, route } from "../../runtime/frames/route.ts";
import { movePosition } from "../../runtime/frames/state.ts";
import { type Audience, frameOf, mapNumbers, movePoints } from "../../runtime/frames/transport.ts";
import type { Fields, Form } from "../../runtime/traits.ts";
import type { Numbers, Value } from "../../runtime/value.ts";
import { ECEF, type Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { isRecord, pointIn, quantity, type Type } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { jointFields, reformed, reformedType } from "./form.ts";
import { requireStateClock, SUPPLY_AT } from "./state-rule.ts";
import { requireFrame, subject } from "./subjects.ts";

/** The frame on whose ellipsoid a point of `frame` has its latitude: itself if it is a datum, or else `ecef`. */
export function datumOf(frame: Frame): Frame {
  return frame.traits.ellipsoid ? frame : ECEF;
}

/** Whether it is a point whose place on the Earth can be told without a time. */
export function isEarthbound(type: Type): boolean {
  if (type.kind !== "point" || type.frame?.lineage.at(-1) !== ECEF) return false;
  return !firstMoving(route(type.frame, datumOf(type.frame)));
}

export function onDatum(pos: Numbers): Numbers {
  return movePoints({ ...pos, cov: undefined }, datumOf(frameOf(pos)));
}

const COORDINATES = { lat: quantity("deg"), lon: quantity("deg"), h: quantity("m") };

export const GEODETIC: Form = {
  name: "geodetic",
  advice: (type, name) =>
    type.kind === "point" && Object.hasOwn(COORDINATES, name)
      ? `bring it to the Earth first: (p -> geodetic).${name}`
      : undefined,
  ...jointFields(
    (type) => isEarthbound(type) ? COORDINATES : undefined,
    ({ frame }) => {
      const shape = frame!.traits.ellipsoid;
      return (r: Vec3) => ecefToGeodetic(r, shape);
    },
    onDatum,
  ),
};

/** Apart from the form, so that the geoid is loaded only for whoever asks. */
export const SEA_LEVEL: Fields = jointFields(
  (type) => isEarthbound(type) ? { msl: quantity("m") } : undefined,
  () => (r: Vec3) => {
    const [lat, lon, h] = ecefToGeodetic(r);
    return h - geoidHeight(lat, lon);
  },
  (pos) => movePoints(pos, ECEF),
);

function inDegrees(angle: number): string {
  return `${Number((angle / DEGREE).toPrecision(10))}°`;
}

/** Refuses an angle that passes the pole. `what` has its article. */
export function requireWithinPoles(angle: number, what: string, hint?: string): void {
  if (Math.abs(angle) <= Math.PI / 2 * (1 + 1e-15)) return;
  throw new Problem(`${what} of ${inDegrees(angle)} is past 90°`, { hint, certain: true });
}

function requirePlace(lat: number, lon: number): void {
  if (Math.abs(lat) > Math.PI / 2) {
    const swapped = `are latitude and longitude swapped? geodetic(${inDegrees(lon)}, ${inDegrees(lat)}, …)`;
    const couldBeSwapped = Math.abs(lon) <= Math.PI / 2 && Math.abs(lat) <= 2 * Math.PI;
    requireWithinPoles(lat, "a latitude", couldBeSwapped ? swapped : "check its unit");
  }
  if (Math.abs(lon) > 4 * Math.PI) {
    throw new InputError(`a longitude of ${inDegrees(lon)} is over two turns`, { hint: "check its unit" });
  }
}

function aboveEllipsoid(lat: number, lon: number, msl: number): number {
  return msl + geoidHeight(lat, lon);
}

export const geodetic = define({
  name: "geodetic",
  doc: "A point by latitude, longitude and height `h` above the WGS 84 ellipsoid. Give `msl:` instead of `h` for a " +
    "height above sea level (EGM96). `geodetic(…) in nad27` takes the coordinates on another datum.",
  example: "geodetic(50.7275 deg, 7.0865 deg, 112 m) -> ecef",
  params: {
    lat: want.scalars("deg"),
    lon: want.scalars("deg"),
    h: want.scalars("m").optional(),
    msl: want.scalars("m").optional().named(),
  },
  type({ lat, lon, h, msl }) {
    if (!h === !msl) {
      throw new Problem("a geodetic point needs one height", {
        hint: "give `h` above the ellipsoid, or `msl:` above sea level",
        certain: true,
      });
    }
    if (typeof lat.constant === "number" && typeof lon.constant === "number") requirePlace(lat.constant, lon.constant);
    return pointIn(ECEF, GEODETIC);
  },
  run({ lat, lon, h, msl }, call) {
    const height = h ?? mapNumbers(quantity("m"), [lat, lon, msl!], aboveEllipsoid, call.monitor);
    return mapRows(call, [lat, lon, height], (lat: number, lon: number, h: number) => {
      if (Math.abs(lat) > Math.PI / 2 || Math.abs(lon) > Math.PI) requirePlace(lat, lon);
      return geodeticToEcef([lat, lon, h]);
    });
  },
});

/** The type of a point, or of a state's position, in a form that stands on an ellipsoid. */
export function surfaceType(value: Type, form: Form): Type {
  return reformedType(value, "pos", form.name, (pos) => {
    const from = requireFrame(pos), frame = datumOf(from);
    if (isRecord(value)) requireStateClock(value, from, frame);
    else requireClock(route(from, frame), pos.at, SUPPLY_AT);
    return { ...pos, frame, form };
  });
}

export function toSurface(value: Value, call: Audience & { type: Type }): Value {
  return reformed(value, "pos", call.type, (pos, { frame }, t) => movePosition({ pos, t }, frame!, call));
}

export const toGeodetic = define({
  name: "geodetic",
  doc: "A point as `.lat`, `.lon` (−180° to 180°, and 0 on the polar axis) and `.h` above the ellipsoid of its " +
    "datum. `.msl` is its height above sea level.",
  example: "point(6378136 m, 0 m, 0 m) in ecef -> geodetic",
  params: { value: subject.describedAs("a point or a state") },
  type: ({ value }) => surfaceType(value, GEODETIC),
  run: ({ value }, call) => toSurface(value, call),
});
