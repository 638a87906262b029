// The ionosphere, time and Earth orientation parameters of GPS messages. Each epoch is stored with its coefficients.
import type { Broadcast, Ut1Convention, UtcParameters } from "./broadcast.ts";
import { nearest, WEEK, weekOf } from "./gps-time.ts";
import { latestBefore, type TimedMessage } from "./messages.ts";
import { earthOrientation, leapSecondTime, ut1MinusGps } from "./time-transfer.ts";

/** By the GNSS ID of a time offset. 0 is "no data", and the rest are reserved. */
const OTHER_SCALES: Readonly<Record<number, string>> = { 1: "GA", 2: "GL" };

export class ParameterCollector {
  readonly #known = new Set<string>();
  /** By satellite, message and upload: what has been heard of the two halves that make UT1. */
  readonly #uploads = new Map<string, { utc: UtcParameters[]; waiting: TimedMessage[] }>();

  constructor(private readonly sky: Broadcast, private readonly convention?: Ut1Convention) {}

  add(message: TimedMessage): void {
    const { fields } = message;
    if (fields.alpha0 !== undefined) this.#addIonosphere(message);
    if (fields.leap_seconds !== undefined) this.#addUtc(message);
    if (fields.gnss_id !== undefined) this.#addOffset(message);
    if (fields.teop !== undefined && this.#isNew("eop", message.sat, fields.top, fields.teop, fields.dut1, fields.xp)) {
      this.#uploadOf(message).waiting.push(message);
    }
    if (fields.leap_seconds !== undefined || fields.teop !== undefined) this.#pair(message);
  }

  /** Call at the end of the log. Gives the satellites whose Earth orientation never met its UTC parameters. */
  finish(): string[] {
    const unpaired = new Set<string>();
    for (const { utc, waiting } of this.#uploads.values()) {
      for (const { sat, kind, t, fields } of waiting) {
        unpaired.add(sat);
        if (utc.length === 0 || sat[0] !== "G") continue;
        const rule = "teop must equal the tot of the same upload";
        this.sky.findings.push({ sat, t, message: kind, field: "teop", value: fields.teop, rule });
      }
    }
    return [...unpaired].sort();
  }

  #isNew(...content: unknown[]): boolean {
    const key = content.join();
    return !this.#known.has(key) && Boolean(this.#known.add(key));
  }

  #addIonosphere({ sat, kind, t, fields }: TimedMessage): void {
    const { alpha0, alpha1, alpha2, alpha3, beta0, beta1, beta2, beta3 } = fields, system = sat[0];
    const coefficients = { alpha0, alpha1, alpha2, alpha3, beta0, beta1, beta2, beta3 };
    if (!this.#isNew("iono", system, kind, ...Object.values(coefficients))) return;
    this.sky.iono.push({ sat, message: kind, sent: t, system, ...coefficients });
  }

  #addUtc(message: TimedMessage): void {
    const { sat, kind, t, fields } = message, { a0, a1, a2 = 0, leap_seconds, leap_seconds_future } = fields;
    if (
      !this.#isNew("utc", sat, kind, fields.top, fields.tot, fields.week_ot, a0, a1, leap_seconds, leap_seconds_future)
    ) return;
    const week = kind === "lnav" ? nearest(fields.week_ot, 256, weekOf(t)) : fields.week_ot;
    // With no leap second pending, the week is that of the last one, which 8 bits can no longer place.
    const leap_at = leap_seconds === leap_seconds_future
      ? NaN
      : leapSecondTime(fields.week_lsf, fields.day_lsf, weekOf(t));
    const scales = sat[0] === "J" ? "QZUT" : "GPUT",
      top = latestBefore(fields.top, t),
      epoch = week * WEEK + fields.tot;
    const utc = {
      sat,
      message: kind,
      sent: t,
      scales,
      t: epoch,
      a0,
      a1,
      a2,
      top,
      leap_seconds,
      leap_seconds_future,
      leap_at,
    };
    this.sky.utc.push(utc);
    this.#uploadOf(message).utc.push(utc);
  }

  #addOffset({ sat, kind, t, fields }: TimedMessage): void {
    const { a0, a1, a2, gnss_id } = fields,
      other = OTHER_SCALES[gnss_id],
      epoch = fields.week_ggto * WEEK + fields.tggto;
    if (!other || !this.#isNew("offset", sat, gnss_id, epoch, a0, a1, a2)) return;
    const scales = (sat[0] === "J" ? "QZ" : "GP") + other;
    this.sky.offsets.push({ sat, message: kind, sent: t, scales, t: epoch, a0, a1, a2 });
  }

  #uploadOf({ sat, kind, fields }: TimedMessage) {
    const key = `${sat} ${kind} ${fields.top}`;
    if (!this.#uploads.has(key)) this.#uploads.set(key, { utc: [], waiting: [] });
    return this.#uploads.get(key)!;
  }

  /** Earth orientation counts only beside UTC parameters of the same epoch, which give its week and leap seconds. */
  #pair(message: TimedMessage): void {
    const upload = this.#uploadOf(message);
    upload.waiting = upload.waiting.filter((waiting) => {
      const utc = upload.utc.findLast((row) => row.t % WEEK === waiting.fields.teop);
      if (utc) this.#addOrientation(waiting, utc);
      return !utc;
    });
  }

  #addOrientation({ sat, kind, t, fields }: TimedMessage, utc: UtcParameters): void {
    const ut1 = ut1MinusGps(fields.dut1, utc, this.convention), { xp, xp_rate, yp, yp_rate } = fields;
    if (!ut1) {
      const rule = "dut1 must put UT1 within 1 s of UTC, as UT1 − UTC or as UT1 − GPS";
      return void this.sky.findings.push({ sat, t, message: kind, field: "dut1", value: fields.dut1, rule });
    }
    const dut1_rate = fields.dut1_rate - (ut1.convention === "ut1-utc" ? utc.a1 : 0);
    const heard = { sat, message: kind, sent: Math.max(t, utc.sent), t: utc.t };
    this.sky.eop.push(earthOrientation({ ...heard, dut1_rate, xp, xp_rate, yp, yp_rate, ...ut1 }));
  }
}
