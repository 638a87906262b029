import { basename } from "node:path";
import { InputError } from "../../../stdlib/errors.ts";
import { type Track, writeGeoJson, writeGpx, writeKml } from "../../../stdlib/formats/tracks.ts";
import { spread } from "../../runtime/rows.ts";
import { table, type Value } from "../../runtime/value.ts";
import type { FileContext, FileFormat } from "../format.ts";
import { fixesOfTrajectory } from "./trajectory.ts";

function trackOf(value: Value, { name, monitor }: FileContext): Track {
  const path = value.type.kind === "point" ? table({ pos: spread(value, value.rows) }) : value;
  const fixes = fixesOfTrajectory(path);
  const missing = fixes.lat.filter(Number.isNaN).length;
  if (missing === fixes.rows) throw new InputError("no row has a position");
  if (missing > 0) monitor.notice(`${missing} of ${fixes.rows} rows have no position and are left out`);
  if (path.kind === "fields" && path.fields.get("t")?.type.kind === "quantity") {
    monitor.notice("`t` is plain seconds, so the times are left out; add an instant to it to keep them");
  }
  return { ...fixes, name: basename(name).replace(/\.\w+(\.gz)?$/i, "") };
}

function trackFormat(name: string, write: (track: Track) => string): FileFormat {
  return { name, extensions: [`.${name.toLowerCase()}`], write: (value, context) => write(trackOf(value, context)) };
}

export const TRACK_FORMATS: readonly FileFormat[] = [
  trackFormat("GPX", writeGpx),
  trackFormat("KML", writeKml),
  trackFormat("GeoJSON", writeGeoJson),
];
