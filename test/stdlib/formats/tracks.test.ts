import { expect, test } from "vitest";
import { writeGeoJson, writeGpx, writeKml } from "../../../stdlib/formats/tracks.ts";
import { addSeconds, parseInstant } from "../../../stdlib/time/mod.ts";
import { python } from "../../support/outside.ts";

const radians = (degrees: number[]) => degrees.map((x) => x * Math.PI / 180);
const track = {
  name: `<b>"R&D"</b>\u0001`,
  lat: radians([10, 20, NaN, -1e-8]),
  lon: radians([179, 183, NaN, 5]),
  h: [100, 200, NaN, NaN],
  msl: [60, 160, NaN, NaN],
  t: [0, 1.5, 2, 3].flatMap((s) => [...addSeconds(parseInstant("2016-12-31T23:59:59", "utc"), s)]),
};
const ELEMENTS = `import xml.etree.ElementTree as tree
result = [[e.tag.split("}")[1], (e.text or "").strip(), e.attrib] for e in tree.fromstring(data.encode()).iter()]`;

test("GPX has heights above sea level, a segment for each run, and the name as text", (context) => {
  expect(python(context, [], ELEMENTS, writeGpx(track)).slice(2)).toEqual([
    ["name", `<b>"R&D"</b>`, {}],
    ["trkseg", "", {}],
    ["trkpt", "", { lat: "10.000000000", lon: "179.000000000" }],
    ["ele", "60.0000", {}],
    ["time", "2016-12-31T23:59:59Z", {}],
    ["geoidheight", "40.0000", {}],
    ["trkpt", "", { lat: "20.000000000", lon: "-177.000000000" }],
    ["ele", "160.0000", {}],
    ["time", "2016-12-31T23:59:59.999999999Z", {}],
    ["geoidheight", "40.0000", {}],
    ["trkseg", "", {}],
    ["trkpt", "", { lat: "-0.000000010", lon: "5.000000000" }],
    ["time", "2017-01-01T00:00:01Z", {}],
  ]);
});

test("KML puts longitude first, and lays a track without heights on the ground", (context) => {
  const elements: [string, string][] = python(context, [], ELEMENTS, writeKml(track));
  const texts = (tag: string) => elements.filter(([name]) => name === tag).map(([, text]) => text);
  expect(texts("coordinates")).toEqual([
    "179.000000000,10.000000000,60.0000\n-177.000000000,20.000000000,160.0000",
    "5.000000000,-0.000000010",
  ]);
  expect(texts("altitudeMode")).toEqual(["absolute", "clampToGround"]);
  expect(texts("name")[0]).toBe(`<b>"R&D"</b>`);
});

test("GeoJSON has heights above the ellipsoid, and is cut at the antimeridian", () => {
  expect(JSON.parse(writeGeoJson(track)).features.map((feature: { geometry: unknown }) => feature.geometry)).toEqual([
    { type: "LineString", coordinates: [[179, 10, 100], [180, 12.5, 125]] },
    { type: "LineString", coordinates: [[-180, 12.5, 125], [-177, 20, 200]] },
    { type: "Point", coordinates: [5, -1e-8] },
  ]);
});
