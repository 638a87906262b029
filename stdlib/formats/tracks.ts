// Trajectories for maps: GPX 1.1, KML 2.2 and GeoJSON (RFC 7946).
import { formatInstant, instantAt } from "../time/mod.ts";

/** Series in radians and metres on WGS 84. A row without a position breaks the line. */
export interface Track {
  readonly name: string;
  readonly lat: ArrayLike<number>;
  readonly lon: ArrayLike<number>;
  /** Above the ellipsoid, which GeoJSON uses. */
  readonly h: ArrayLike<number>;
  /** Above sea level, which GPX and KML use. */
  readonly msl: ArrayLike<number>;
  readonly t?: ArrayLike<number>;
}

interface Place {
  readonly lat: number;
  readonly lon: number;
  readonly h: number;
  readonly msl: number;
  /** RFC 3339, or "". */
  readonly time: string;
}

const XML_HEADER = '<?xml version="1.0" encoding="UTF-8"?>\n';

/** Nine decimals of a degree and four of a metre are 0.1 mm. Neither is ever written with an exponent. */
const degrees = (value: number): string => value.toFixed(9);
const metres = (value: number): string => value.toFixed(4);

function escapeXml(text: string): string {
  return text.toWellFormed().replace(/[\p{Cc}\ufffe\uffff]/gu, " ")
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** XML Schema's dates have no 60th second, so a leap second holds at the end of the 59th. */
function timeText(t: ArrayLike<number> | undefined, row: number): string {
  if (t === undefined) return "";
  return formatInstant(instantAt(t, row), "utc").replace(" UTC", "Z").replace(/:60(\.\d+)?Z/, ":59.999999999Z");
}

/** The unbroken runs of a track, in degrees, with longitudes from −180 up to 180. */
function runsOf({ lat, lon, h, msl, t }: Track): Place[][] {
  const runs: Place[][] = [[]];
  for (let row = 0; row < lat.length; row++) {
    if (Number.isNaN(lat[row] + lon[row])) {
      if (runs[runs.length - 1].length > 0) runs.push([]);
      continue;
    }
    const east = +degrees(lon[row] * 180 / Math.PI);
    runs[runs.length - 1].push({
      lat: lat[row] * 180 / Math.PI,
      lon: east - 360 * Math.floor((east + 180) / 360),
      h: h[row],
      msl: msl[row],
      time: timeText(t, row),
    });
  }
  return runs.filter((run) => run.length > 0);
}

function gpxPoint({ lat, lon, h, msl, time }: Place): string {
  const parts = [
    Number.isNaN(msl) ? "" : `<ele>${metres(msl)}</ele>`,
    time && `<time>${time}</time>`,
    Number.isNaN(h - msl) ? "" : `<geoidheight>${metres(h - msl)}</geoidheight>`,
  ];
  return `<trkpt lat="${degrees(lat)}" lon="${degrees(lon)}">${parts.join("")}</trkpt>\n`;
}

/** A GPX track, with a segment for each unbroken run of positions. */
export function writeGpx(track: Track): string {
  const segments = runsOf(track).map((run) => `<trkseg>\n${run.map(gpxPoint).join("")}</trkseg>\n`);
  return `${XML_HEADER}<gpx version="1.1" creator="Pelorus" xmlns="http://www.topografix.com/GPX/1/1">\n` +
    `<trk>\n<name>${escapeXml(track.name)}</name>\n${segments.join("")}</trk>\n</gpx>\n`;
}

function kmlPlacemark(run: readonly Place[], name: string): string {
  const hasHeights = run.every(({ msl }) => !Number.isNaN(msl));
  const coordinates = run.map(({ lon, lat, msl }) =>
    `${degrees(lon)},${degrees(lat)}${hasHeights ? `,${metres(msl)}` : ""}`
  );
  const [begin, end] = [run[0].time, run[run.length - 1].time];
  const span = begin && end ? `<TimeSpan><begin>${begin}</begin><end>${end}</end></TimeSpan>\n` : "";
  const shape = run.length === 1 ? "Point" : "LineString";
  return `<Placemark>\n<name>${name}</name>\n${span}<${shape}>\n` +
    `<altitudeMode>${hasHeights ? "absolute" : "clampToGround"}</altitudeMode>\n` +
    `<coordinates>\n${coordinates.join("\n")}\n</coordinates>\n</${shape}>\n</Placemark>\n`;
}

/** A KML document, with a line for each unbroken run of positions. */
export function writeKml(track: Track): string {
  const name = escapeXml(track.name);
  return `${XML_HEADER}<kml xmlns="http://www.opengis.net/kml/2.2">\n<Document>\n<name>${name}</name>\n` +
    `${runsOf(track).map((run) => kmlPlacemark(run, name)).join("")}</Document>\n</kml>\n`;
}

/** GeoJSON lines are straight in longitude, so one that crosses the antimeridian is cut there. */
function cutAtAntimeridian(run: readonly Place[]): Place[][] {
  const pieces = [[run[0]]];
  for (let k = 1; k < run.length; k++) {
    const [from, to] = [run[k - 1], run[k]];
    if (Math.abs(to.lon - from.lon) > 180) {
      const side = 180 * Math.sign(from.lon);
      const share = (side - from.lon) / (to.lon + 2 * side - from.lon);
      const crossing = {
        lat: from.lat + share * (to.lat - from.lat),
        h: from.h + share * (to.h - from.h),
        msl: NaN,
        time: "",
      };
      pieces[pieces.length - 1].push({ ...crossing, lon: side });
      pieces.push([{ ...crossing, lon: -side }]);
    }
    pieces[pieces.length - 1].push(to);
  }
  return pieces;
}

function geoJsonFeature(run: readonly Place[], name: string): unknown {
  const hasHeights = run.every(({ h }) => !Number.isNaN(h));
  const coordinates = run.map(({ lon, lat, h }) => [+degrees(lon), +degrees(lat), ...hasHeights ? [+metres(h)] : []]);
  const times = run.some(({ time }) => time) ? { times: run.map(({ time }) => time || null) } : {};
  return {
    type: "Feature",
    properties: { name, ...times },
    geometry: run.length === 1 ? { type: "Point", coordinates: coordinates[0] } : { type: "LineString", coordinates },
  };
}

/** A GeoJSON feature for each unbroken run of positions, cut at the antimeridian. */
export function writeGeoJson(track: Track): string {
  const features = runsOf(track).flatMap(cutAtAntimeridian).map((run) => geoJsonFeature(run, track.name));
  return `${JSON.stringify({ type: "FeatureCollection", features })}\n`;
}
