// Map grids: UTM with UPS, and MGRS.
import { ecefToGeodetic, geodeticToEcef } from "../../../stdlib/earth/geodetic.ts";
import { fromMgrs, toMgrs } from "../../../stdlib/earth/mgrs.ts";
import { fromUtm, toUtm } from "../../../stdlib/earth/utm.ts";
import { type Vec3, vectorAt } from "../../../stdlib/math/vector.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { mapNumbers, movePoints } from "../../runtime/frames/transport.ts";
import type { Form } from "../../runtime/traits.ts";
import { type Numbers, scalar } from "../../runtime/value.ts";
import { ECEF } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { BOOLEAN, NUMBER, pointIn, quantity, TEXT } from "../../types/type.ts";
import { constantOf, define } from "../define.ts";
import { mapTexts } from "../time/text-rows.ts";
import * as want from "../wants.ts";
import { jointFields } from "./form.ts";
import { isEarthbound, onDatum, surfaceType, toSurface } from "./geodetic.ts";
import { subject } from "./subjects.ts";

const GRID = {
  zone: NUMBER,
  south: BOOLEAN,
  easting: quantity("m"),
  northing: quantity("m"),
  h: quantity("m"),
  scale: NUMBER,
  convergence: quantity("deg"),
};

function utmForm(zone?: number): Form {
  const fields = jointFields((type) => isEarthbound(type) ? GRID : undefined, ({ frame }) => (r: Vec3) => {
    const shape = frame!.traits.ellipsoid,
      [lat, lon, h] = ecefToGeodetic(r, shape),
      grid = toUtm(lat, lon, shape, zone);
    return [grid.zone, Number(grid.south), grid.easting, grid.northing, h, grid.scale, grid.convergence];
  }, onDatum);
  return { name: "utm", shown: ["zone", "south", "easting", "northing", "h"], ...fields };
}

function mgrsForm(digits = 5): Form {
  return {
    name: "mgrs",
    types: (type) => isEarthbound(type) ? { mgrs: TEXT } : undefined,
    get(value) {
      const { data, rows } = movePoints(value as Numbers, ECEF);
      return Array.from({ length: rows }, (_, row) => {
        const [lat, lon] = ecefToGeodetic(vectorAt(data, row));
        return toMgrs(lat, lon, digits) || null;
      });
    },
  };
}

export const UTM = utmForm();
export const MGRS = mgrsForm();

export const toUtmForm = define({
  name: "utm",
  doc: "A point on the Universal Transverse Mercator grid: `.zone`, `.south`, `.easting`, `.northing` and `.h`, with " +
    "the point `.scale` and the `.convergence` (the bearing of grid north). Zone 0 is the polar grid, UPS. " +
    "`zone:` keeps every row in one zone.",
  example: "geodetic(-35.3414 deg, 143.5178 deg, 0 m) -> utm",
  params: { value: subject.describedAs("a point or a state"), zone: want.integer(0, 60).optional().named() },
  type: ({ value, zone }) => surfaceType(value, zone ? utmForm(constantOf(zone, "the zone") as number) : UTM),
  run({ value, zone }, call) {
    const result = toSurface(value, call), pos = result.kind === "fields" ? result.fields.get("pos")! : result;
    // A point too far from a chosen zone is refused here, and not when it comes to be displayed.
    if (zone !== undefined) (pos as Numbers<typeof NUMBER>).type.form!.get(pos, "zone");
    return result;
  },
});

export const utm = define({
  name: "utm",
  doc: "A point by its UTM coordinates. `south:` must be given, since a northing does not tell the hemisphere. " +
    "Zone 0 is the polar grid, UPS. `h` is above the ellipsoid of the `datum:`.",
  example: "utm(728820 m, 6086190 m, zone: 54, south: true) -> geodetic",
  params: {
    easting: want.scalars("m"),
    northing: want.scalars("m"),
    h: want.scalars("m").or(scalar(0) as Numbers<typeof NUMBER>, "0 m"),
    zone: want.scalars("").named(),
    south: want.booleans.named(),
    datum: want.frame.or(ECEF, "ecef").named(),
  },
  type({ datum }) {
    if (!datum || datum.frame.traits.ellipsoid) return pointIn(datum?.frame ?? ECEF, UTM);
    throw new Problem(`${datum.frame} is not a datum`, { hint: "declare one with datum(…)", certain: true });
  },
  run({ easting, northing, h, zone, south, datum }, call) {
    const shape = datum.traits.ellipsoid;
    const place = (easting: number, northing: number, h: number, zone: number, south: number): Vec3 =>
      geodeticToEcef([...fromUtm({ easting, northing, zone, south: south === 1 }, shape), h], shape);
    return mapRows(call, [easting, northing, h, zone, south], place);
  },
});

export const toMgrsForm = define({
  name: "mgrs",
  doc: "A point as a Military Grid Reference System square on WGS 84, which `.mgrs` gives as text. Coordinates are " +
    "cut to `digits:`, five for metres.",
  example: "geodetic(32.4 deg, -106.4 deg, 0 m) -> mgrs(digits: 3)",
  params: { value: subject.describedAs("a point or a state"), digits: want.integer(0, 8).or(5).named() },
  type: ({ value, digits }) => surfaceType(value, digits ? mgrsForm(constantOf(digits, "`digits`") as number) : MGRS),
  run: ({ value }, call) => toSurface(value, call),
});

export const mgrs = define({
  name: "mgrs",
  doc: "The centre of an MGRS square, at the height `h` above the ellipsoid.",
  example: 'mgrs("13S CR 68343 85581") -> geodetic',
  params: { reference: want.texts, h: want.scalars("m").or(scalar(0) as Numbers<typeof NUMBER>, "0 m") },
  type: pointIn(ECEF, MGRS),
  run({ reference, h }, call) {
    const places = mapTexts(quantity("deg", 2), reference, fromMgrs, call.monitor);
    return mapNumbers(call.type, [places, h], ([lat, lon]: number[], h: number) => geodeticToEcef([lat, lon, h]));
  },
});
