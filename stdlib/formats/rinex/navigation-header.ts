import type { Broadcast, TimeOffset, UtcParameters } from "../../gnss/broadcast.ts";
import { BEIDOU_FIRST_WEEK, BEIDOU_LAG, gpsMinusUtc, nearest, WEEK, weekOf } from "../../gnss/gps-time.ts";
import { leapSecondTime } from "../../gnss/time-transfer.ts";
import type { FixedLines } from "../fixed-lines.ts";
import { IONOSPHERE_LABELS } from "./navigation-layout.ts";

/** The ionosphere and time parameters in the header of a navigation file. */
export class NavigationHeader {
  /** By label, such as "GPSA". */
  readonly #coefficients = new Map<string, number[]>();
  readonly #offsets: { scales: string; a0: number; a1: number; tow: number; week: number }[] = [];
  #leap = { now: NaN, future: NaN, week: NaN, day: NaN };

  constructor(private readonly lines: FixedLines) {}

  read(label: string): void {
    const { lines } = this;
    const four = (column: number, width: number): number[] =>
      [0, 1, 2, 3].map((i) => lines.value(column + i * width, width));
    if (label === "ION ALPHA") this.#coefficients.set("GPSA", four(2, 12));
    else if (label === "ION BETA") this.#coefficients.set("GPSB", four(2, 12));
    else if (label === "IONOSPHERIC CORR") this.#coefficients.set(lines.text(0, 4), four(5, 12));
    else if (label === "DELTA-UTC: A0,A1,T,W") this.#readOffset("GPUT", [3, 22, 41, 50, 59]);
    else if (label === "TIME SYSTEM CORR") this.#readOffset(lines.text(0, 4), [5, 22, 38, 45, 50]);
    else if (label === "LEAP SECONDS" && lines.text(24, 3) !== "BDS") {
      const [now, future, week, day] = four(0, 6);
      this.#leap = { now, future, week, day };
    }
  }

  #readOffset(scales: string, edges: number[]): void {
    const [a0, a1, tow, week] = edges.slice(1).map((end, i) => this.lines.value(edges[i], end - edges[i]));
    this.#offsets.push({ scales, a0, a1, tow, week });
  }

  withLeapSeconds(offset: TimeOffset): UtcParameters {
    const { now, future, week, day } = this.#leap;
    const leap_seconds = Number.isNaN(now) ? gpsMinusUtc(offset.sent || offset.t) : now,
      leap_seconds_future = future || leap_seconds;
    const leap_at = leap_seconds_future === leap_seconds ? NaN : leapSecondTime(week, day, weekOf(offset.t));
    return { ...offset, top: NaN, leap_seconds, leap_seconds_future, leap_at };
  }

  /** Call once the records are in: their dates settle the header's weeks, which are often truncated. */
  addTo(sky: Broadcast): void {
    const heard = { sat: "", message: "header", sent: NaN };
    for (const [system, label] of Object.entries(IONOSPHERE_LABELS)) {
      const alpha = this.#coefficients.get(`${label}A`), beta = this.#coefficients.get(`${label}B`);
      if (!alpha?.some(Boolean) || !beta) continue;
      const [alpha0, alpha1, alpha2, alpha3] = alpha, [beta0, beta1, beta2, beta3] = beta;
      sky.iono.push({ ...heard, system, alpha0, alpha1, alpha2, alpha3, beta0, beta1, beta2, beta3 });
    }
    const near = sky.ephemerides[0]?.toc;
    for (const { scales, a0, a1, tow, week } of this.#offsets) {
      const [weeksBehind, lag] = scales.startsWith("BD") ? [BEIDOU_FIRST_WEEK, BEIDOU_LAG] : [0, 0];
      const fullWeek = near === undefined ? week + weeksBehind : nearest(week + weeksBehind, 256, weekOf(near));
      const offset = { ...heard, scales, t: week || tow ? fullWeek * WEEK + tow + lag : NaN, a0, a1, a2: 0 };
      if (scales === "GPUT") sky.utc.push(this.withLeapSeconds(offset));
      else sky.offsets.push(offset);
    }
  }
}
