// Differential corrections: IS-GPS-200, 30.3.3.7.
import { uraBound } from "./accuracy.ts";
import type { Broadcast, DifferentialCorrection } from "./broadcast.ts";
import { beginsPropagation, type Ephemeris, isCivil } from "./ephemeris.ts";
import { type GpsSeconds, HOUR, nearest, WEEK } from "./gps-time.ts";
import { type Fields, latestBefore, type TimedMessage } from "./messages.ts";
import { GPS_GM } from "./orbit.ts";
import { satelliteOfPrn } from "./signals.ts";

const FILLER = 255;

/** Pairs clock and ephemeris packets: neither may be used without the other. */
export class CorrectionCollector {
  readonly #pairs = new Map<string, { clock?: Fields; orbit?: Fields; done?: boolean }>();

  constructor(private readonly sky: Broadcast) {}

  add(message: TimedMessage): void {
    if (message.fields.tod === undefined) return;
    for (const packet of [message.fields, ...message.packets]) {
      if (packet.delta_af0 !== undefined) this.#addHalf(message, packet, "clock");
      if (packet.delta_alpha !== undefined) this.#addHalf(message, packet, "orbit");
    }
  }

  #addHalf({ sat: sender, kind, t, fields }: TimedMessage, packet: Fields, half: "clock" | "orbit"): void {
    const prn = packet.prn_d;
    if (prn === FILLER || prn === 0) return;
    const corrects = (packet.for_lnav ?? fields.for_lnav) === 1 ? "lnav" : kind;
    const top = latestBefore(fields.top_d, t), epoch = nearest(fields.tod, WEEK, t);
    const key = [prn, corrects, top, epoch].join(), pair = this.#pairs.get(key) ?? {};
    this.#pairs.set(key, pair);
    pair[half] = packet;
    if (!pair.clock || !pair.orbit || pair.done) return;
    pair.done = true;
    const { delta_af0, delta_af1, udra } = pair.clock;
    const { delta_alpha, delta_beta, delta_gamma, delta_i, delta_omega0, delta_a } = pair.orbit;
    // deno-fmt-ignore
    this.sky.corrections.push({
      sat: satelliteOfPrn(prn), message: kind, sent: t, sender, corrects, top, t: epoch, delta_af0, delta_af1,
      delta_alpha, delta_beta, delta_gamma, delta_i, delta_omega0, delta_a, accuracy: uraBound(udra),
    });
  }
}

/** The set with a correction applied, whether or not the rules allow it. */
function withCorrection(set: Ephemeris, correction: DifferentialCorrection): Ephemeris {
  const alpha = set.e * Math.cos(set.omega) + correction.delta_alpha;
  const beta = set.e * Math.sin(set.omega) + correction.delta_beta;
  const gamma = set.m0 + set.omega + correction.delta_gamma, omega = Math.atan2(beta, alpha);
  const a = set.sqrt_a ** 2;
  // The new axis changes the mean motion from the correction's epoch on, not from the set's.
  const drifted = -1.5 * Math.sqrt(GPS_GM / a ** 3) * correction.delta_a / a * (set.toe - correction.t);
  return {
    ...set,
    af0: set.af0 + correction.delta_af0,
    af1: set.af1 + correction.delta_af1,
    sqrt_a: Math.sqrt(a + correction.delta_a),
    e: Math.hypot(alpha, beta),
    i0: set.i0 + correction.delta_i,
    omega0: set.omega0 + correction.delta_omega0,
    omega,
    m0: gamma - omega + drifted,
    corrected: true,
  };
}

/** Each set with the nearest correction that is meant for it. One made before the set was predicted is not. */
export function applyCorrections(
  sets: readonly Ephemeris[],
  corrections: readonly DifferentialCorrection[],
): Ephemeris[] {
  return sets.map((set) => {
    const own = corrections.filter(({ sat, corrects, t }) =>
      sat === set.sat && corrects === set.message && Math.abs(t - set.toe) <= set.valid_to - set.valid_from
    );
    const predicted = own.length > 0 ? timeOfPrediction(set, sets) : NaN;
    const [best] = own.filter(({ top }) => !(predicted > top))
      .sort((a, b) => Math.abs(a.t - set.toe) - Math.abs(b.t - set.toe) || b.top - a.top);
    return best && !set.corrected ? withCorrection(set, best) : set;
  });
}

/** LNAV sends none: that of the satellite's CNAV set of the same hours stands in, or else the time of an upload. */
function timeOfPrediction(set: Ephemeris, sets: readonly Ephemeris[]): GpsSeconds {
  if (isCivil(set)) return set.top;
  const twins = sets.filter((other) =>
    other.sat === set.sat && isCivil(other) && Math.abs(other.toe - set.toe) <= HOUR
  );
  if (twins.length > 0) return Math.max(...twins.map((twin) => twin.top));
  return beginsPropagation(set) ? set.sent : NaN;
}
