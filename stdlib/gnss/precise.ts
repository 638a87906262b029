import { SPEED_OF_LIGHT } from "../earth/ellipsoid.ts";
import { type Instant, instantAt } from "../time/mod.ts";
import { formatGps, type GpsSeconds, secondsSince, toGpsSeconds } from "./gps-time.ts";
import type { SatelliteState } from "./orbit.ts";

/** Tabulated centres of mass and clock offsets, as in an SP3 file. The clocks lack the relativistic term. */
export interface PreciseOrbits {
  /** Instants. */
  t: Float64Array;
  sat: string[];
  /** Earth-fixed x, y, z in metres. */
  pos: Float64Array;
  clock: Float64Array;
}

/** With samples 15 minutes apart, this many give a millimetre in mid-file and a few centimetres at its ends. */
const POINTS = 11;
/** How far outside the samples a time may lie, in seconds: enough for a signal's travel time. */
const EDGE = 1;

/** Interpolates precise orbits by Lagrange's polynomial, and clocks along a straight line. */
export class PreciseIndex {
  readonly #orbits: PreciseOrbits;
  readonly #samples = new Map<string, { rows: number[]; times: GpsSeconds[] }>();

  constructor(orbits: PreciseOrbits) {
    this.#orbits = orbits;
    const timeOf = (row: number): GpsSeconds => toGpsSeconds(instantAt(orbits.t, row));
    const known = [...orbits.sat.keys()].filter((row) => Number.isFinite(orbits.pos[3 * row] + orbits.t[2 * row]));
    for (const [sat, own] of Map.groupBy(known, (row) => orbits.sat[row])) {
      own.sort((a, b) => timeOf(a) - timeOf(b));
      const rows = own.filter((row, i) => i === 0 || timeOf(row) !== timeOf(own[i - 1]));
      this.#samples.set(sat, { rows, times: rows.map(timeOf) });
    }
  }

  get satellites(): string[] {
    return [...this.#samples.keys()].sort();
  }

  /** Fills `out` and gives "", or gives why it cannot. It neither extrapolates nor bridges a gap. */
  interpolate(sat: string, t: Instant, out: SatelliteState): "" | "no orbit" | "outside the file" | "gap" {
    const samples = this.#samples.get(sat);
    if (!samples || samples.rows.length < POINTS) return "no orbit";
    const { rows, times } = samples, seconds = toGpsSeconds(t);
    if (!(seconds >= times[0] - EDGE && seconds <= times.at(-1)! + EDGE)) return "outside the file";
    const before = Math.min(Math.max(0, lastUpTo(times, seconds)), times.length - 2);
    const first = Math.min(Math.max(0, before - (POINTS >> 1)), times.length - POINTS);
    const offsets = times.slice(first, first + POINTS).map((time) => -secondsSince(time, t));
    const steps = offsets.slice(1).map((offset, i) => offset - offsets[i]), usual = Math.min(...steps);
    const atSample = offsets.some((offset) => Math.abs(offset) <= EDGE);
    if (!atSample && (times[before + 1] - times[before] > 1.5 * usual || Math.max(...steps) > 2.5 * usual)) {
      return "gap";
    }

    this.#position(rows.slice(first, first + POINTS), offsets, out);
    const early = this.#orbits.clock[rows[before]], late = this.#orbits.clock[rows[before + 1]];
    const elapsed = secondsSince(times[before], t);
    out.drift = (late - early) / (times[before + 1] - times[before]);
    const relativity = -2 * (out.x * out.vx + out.y * out.vy + out.z * out.vz) / SPEED_OF_LIGHT ** 2;
    out.clock = (elapsed === 0 ? early : early + out.drift * elapsed) + relativity;
    return "";
  }

  explain(sat: string, t: GpsSeconds, refusal: string): string {
    const times = this.#samples.get(sat)?.times ?? [];
    if (refusal === "no orbit") return `${sat} has ${times.length} positions, and interpolation needs ${POINTS}`;
    if (refusal === "gap") return `the positions of ${sat} have a gap around ${formatGps(t)}`;
    const span = `${formatGps(times[0])} to ${formatGps(times.at(-1)!)}`;
    return `${formatGps(t)} is outside the positions of ${sat}, which run from ${span}`;
  }

  /** The polynomial through the samples, and its slope, at offset 0. */
  #position(rows: number[], offsets: number[], out: SatelliteState): void {
    const { pos } = this.#orbits;
    out.x =
      out.y =
      out.z =
      out.vx =
      out.vy =
      out.vz =
        0;
    for (let i = 0; i < POINTS; i++) {
      let weight = 1, slope = 0;
      for (let j = 0; j < POINTS; j++) {
        if (j === i) continue;
        const span = offsets[i] - offsets[j];
        slope = (weight - slope * offsets[j]) / span;
        weight *= -offsets[j] / span;
      }
      const x = pos[3 * rows[i]], y = pos[3 * rows[i] + 1], z = pos[3 * rows[i] + 2];
      out.x += weight * x, out.y += weight * y, out.z += weight * z;
      out.vx += slope * x, out.vy += slope * y, out.vz += slope * z;
    }
  }
}

function lastUpTo(sorted: readonly number[], value: number): number {
  let low = 0, high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
