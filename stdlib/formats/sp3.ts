// Precise orbits in the Extended Standard Product 3 format, versions a to d.
import type { PreciseOrbits } from "../gnss/precise.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { formatInstant, type Instant, type TimeScale } from "../time/mod.ts";
import { CutOff, FixedLines } from "./fixed-lines.ts";
import { readEpoch, readSatellite, timeScaleNamed } from "./rinex/fields.ts";

/** In microseconds. */
const NO_CLOCK = 999999;
const EVENTS_NAMED = 5;

export function isSp3(start: string): boolean {
  return /^#[a-z][PV]\d{4} /.test(start);
}

/** Every position record. Velocity and correlation records are passed over: velocity comes from interpolation. */
export function readSp3(bytes: Uint8Array, monitor: Monitor = UNMONITORED): PreciseOrbits {
  const lines = new FixedLines(bytes);
  if (!lines.advance() || !isSp3(lines.text())) throw lines.error("this is not an SP3 file");
  if (!"abcd".includes(lines.text(1, 1))) throw lines.error(`SP3 version ${lines.text(1, 1)} is not supported`);

  const t: number[] = [], sat: string[] = [], pos: number[] = [], clock: number[] = [];
  const events: string[] = [];
  let scale: TimeScale | undefined, epoch: Instant | undefined, ended = false;
  try {
    while (!ended && lines.advance()) {
      const start = lines.text(0, 3);
      if (start === "EOF") ended = true;
      else if (start === "%c ") scale ??= timeScaleNamed(lines, lines.text(9, 3).replace("ccc", "GPS"));
      else if (start[0] === "*") epoch = readEpoch(lines, lines.text(1, 30), scale ?? "gps");
      else if (start[0] === "P") {
        if (!epoch) throw lines.error("a position comes before the first epoch");
        const name = readSatellite(lines, lines.text(1, 3), "L");
        const kilometres = [4, 18, 32].map((column) => lines.value(column, 14)), microseconds = lines.value(46, 14);
        const absent = kilometres.every((value) => value === 0) || kilometres.some(Number.isNaN);
        const event = lines.text(78, 1) === "M" ? "manoeuvre" : lines.text(74, 1) === "E" && "clock jump";
        if (event) events.push(`a ${event} of ${name} just before ${formatInstant(epoch, "gps")}`);
        t.push(...epoch);
        sat.push(name);
        pos.push(...kilometres.map((value) => absent ? NaN : value * 1e3));
        clock.push(microseconds < NO_CLOCK ? microseconds * 1e-6 : NaN);
      } else if (!/^([#+%V]|\/\*|E[PV]|\s*$)/.test(start)) throw lines.error("this is no SP3 record");
    }
  } catch (error) {
    if (!(error instanceof CutOff)) throw error;
  }
  if (!ended) {
    const last = epoch ? `, in the epoch ${formatInstant(epoch, "gps")}` : "";
    monitor.notice(`the SP3 file is cut off at line ${lines.number}${last}`);
  }
  if (events.length > 0) {
    const more = events.length > EVENTS_NAMED ? `, and ${events.length - EVENTS_NAMED} more` : "";
    monitor.notice(
      `interpolation is wrong around what the file flags: ${events.slice(0, EVENTS_NAMED).join(", ")}${more}`,
    );
  }
  return { t: Float64Array.from(t), sat, pos: Float64Array.from(pos), clock: Float64Array.from(clock) };
}
