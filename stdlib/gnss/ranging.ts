// From an epoch's observations to one corrected range for each satellite.
import { SPEED_OF_LIGHT } from "../earth/ellipsoid.ts";
import type { Instant } from "../time/mod.ts";
import { type Ephemeris, groupDelay, signalIsHealthy } from "./ephemeris.ts";
import { secondsSince, toGpsSeconds } from "./gps-time.ts";
import type { Observations } from "./observations.ts";
import { clockPolynomial, SatelliteState, stateFromSet } from "./orbit.ts";
import type { SetIndex } from "./selection.ts";
import { carrierFrequency, isBeidouGeostationary, L1 } from "./signals.ts";

/** One satellite at one epoch: its state at transmission, what was measured, and what the solver made of it. */
export class Range extends SatelliteState {
  sat = "";
  signal = "";
  /** "used", or why not. */
  status = "used";
  /** Which of the receiver's clocks it measures: an index into `CLOCK_SYSTEMS`. */
  system = 0;
  /** The pseudorange and its rate, with the satellite's clock and group delay taken out. */
  range = NaN;
  rate = NaN;
  cn0 = NaN;
  /** The ionosphere's delay on this range over that on L1. */
  dispersion = 1;
  /** The variance of the satellite's orbit and clock along the line of sight, in m². */
  orbitVariance = NaN;
  /** The factor by which a combination of signals raises the variance of the receiver's noise. */
  noiseGain = 1;
  /** The unit vector to the satellite, on Earth-fixed axes. */
  ux = NaN;
  uy = NaN;
  uz = NaN;
  azimuth = NaN;
  elevation = NaN;
  /** Measured less modelled. */
  residual = NaN;
  variance = NaN;
  /** The standard deviation of the delay that the ionosphere model leaves. */
  ionosphereSigma = 0;
}

/** Each has a receiver clock offset of its own. QZSS keeps GPS time and uses its signals, so it shares GPS's. */
export const CLOCK_SYSTEMS = "GECRI";

/**
 * The signals to range with, best first, on the main band and on a second one. Those to which the broadcast clock and
 * group delays refer come first: for GPS the P(Y) code, from which C/A differs by up to a metre that LNAV does not send.
 */
const SIGNALS: Readonly<Record<string, readonly [main: string[], second: string[]]>> = {
  G: [["1W", "1P", "1Y", "1C", "1L", "1X", "1S"], ["2W", "2P", "2Y", "2D", "2L", "2X", "2S", "2C", "5Q", "5X", "5I"]],
  J: [["1C", "1E", "1L", "1X", "1S"], ["2L", "2X", "2S", "5Q", "5X", "5I"]],
  E: [["1C", "1X", "1B"], ["5Q", "5X", "5I", "7Q", "7X", "7I"]],
  C: [["2I", "2X", "2Q", "1P", "1X", "1D"], ["6I", "6X", "6Q", "7I", "7X", "5P", "5X", "5D"]],
  R: [["1P", "1C"], ["2P", "2C"]],
  I: [["5A"], []],
};

export const POSITIONING_SYSTEMS = Object.keys(SIGNALS);

/** Typical errors of broadcast orbits and clocks in metres, as round figures. */
function signalInSpaceError({ sat, accuracy }: Ephemeris): number {
  // GLONASS's figure also covers the receiver's delays, which differ from channel to channel.
  if (sat[0] === "R") return 2.5;
  const beidou = isBeidouGeostationary(sat) ? 2 : sat <= "C18" ? 1.2 : 0.6;
  const typical = sat[0] === "E" ? 0.3 : sat[0] === "C" ? beidou : sat[0] === "I" ? 2 : 0.6;
  // The accuracy that a satellite states is a cautious bound, usually 2 to 3 m: it counts where it is worse than that.
  return typical * Math.max(1, accuracy / (sat[0] === "E" ? 3.12 : 2) || 1);
}

/** The rows of one satellite that hold its best signals. */
interface Choice {
  sat: string;
  ranks: ReadonlyMap<string, number> | undefined;
  epoch: number;
  main: number;
  mainRank: number;
  second: number;
  secondRank: number;
  /** A row on the main band that has a Doppler measurement. */
  doppler: number;
}

const SECOND_BAND = 100;

export class RangeMaker {
  readonly #choices = new Map<string, Choice>();
  readonly #ranks = new Map<string, Map<string, number>>();
  #epoch = 0;

  constructor(
    private readonly observations: Observations,
    private readonly sets: SetIndex,
    systems: readonly string[],
    private readonly combine: boolean,
  ) {
    for (const system of systems) {
      const [main, second] = SIGNALS[system];
      const ranks = new Map(main.map((signal, rank) => [signal, rank]));
      second.forEach((signal, rank) => ranks.set(signal, SECOND_BAND + rank));
      this.#ranks.set(system, ranks);
    }
  }

  /** A range for each satellite of the wanted systems among `rows`, which are those of the epoch `t`. */
  rangesAt(t: Instant, rows: Uint32Array): Range[] {
    return this.#choose(rows).map((choice) => this.#rangeOf(choice, t));
  }

  #choose(rows: Uint32Array): Choice[] {
    const { sat, signal, pseudorange, doppler } = this.observations, epoch = ++this.#epoch, chosen: Choice[] = [];
    let choice: Choice | undefined;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      if (choice?.sat !== sat[row]) choice = this.#choiceOf(sat[row]);
      if (!choice.ranks) continue;
      if (choice.epoch !== epoch) {
        choice.epoch = epoch;
        choice.main = choice.second = choice.doppler = -1;
        chosen.push(choice);
      }
      const rank = choice.ranks.get(signal[row]);
      if (rank === undefined) continue;
      if (rank < SECOND_BAND && !Number.isNaN(doppler[row])) choice.doppler = row;
      if (!(pseudorange[row] > 0)) continue;
      if (rank < SECOND_BAND) {
        if (choice.main < 0 || rank < choice.mainRank) choice.main = row, choice.mainRank = rank;
      } else if (choice.second < 0 || rank < choice.secondRank) choice.second = row, choice.secondRank = rank;
    }
    return chosen;
  }

  #choiceOf(sat: string): Choice {
    let choice = this.#choices.get(sat);
    if (!choice) {
      const ranks = this.#ranks.get(sat[0]);
      choice = { sat, ranks, epoch: 0, main: -1, mainRank: 0, second: -1, secondRank: 0, doppler: -1 };
      this.#choices.set(sat, choice);
    }
    return choice;
  }

  #rangeOf({ sat, main, second, doppler }: Choice, t: Instant): Range {
    const { observations } = this, range = new Range();
    range.sat = sat;
    if (main < 0) return refused(range, "no pseudorange");
    range.signal = observations.signal[main];
    range.cn0 = observations.cn0[doppler < 0 ? main : doppler];
    const set = this.sets.choose(sat, toGpsSeconds(t));
    if (typeof set === "string") return refused(range, set);

    const bySatelliteClock = secondsSince(set.toe, t) - observations.pseudorange[main] / SPEED_OF_LIGHT;
    stateFromSet(set, bySatelliteClock - clockPolynomial(set, bySatelliteClock), range);
    range.system = Math.max(0, CLOCK_SYSTEMS.indexOf(sat[0]));
    range.orbitVariance = signalInSpaceError(set) ** 2;
    const frequency = carrierFrequency(sat, range.signal, set.channel);
    range.dispersion = (L1 / frequency) ** 2;
    range.range = this.#corrected(range, set, main);
    if (doppler >= 0) {
      const wavelength = SPEED_OF_LIGHT / carrierFrequency(sat, observations.signal[doppler], set.channel);
      range.rate = -wavelength * observations.doppler[doppler] + SPEED_OF_LIGHT * range.drift;
    }
    if (!this.combine) return range;

    if (second < 0) return refused(range, "no second frequency");
    const gamma = (frequency / carrierFrequency(sat, observations.signal[second], set.channel)) ** 2;
    range.range = (gamma * range.range - this.#corrected(range, set, second)) / (gamma - 1);
    range.signal += `+${observations.signal[second]}`;
    range.dispersion = 0;
    range.noiseGain = (gamma * gamma + 1) / (gamma - 1) ** 2;
    return range;
  }

  /** A row's pseudorange as if the satellite's clock were right. Refuses the range if that cannot be had. */
  #corrected(range: Range, set: Ephemeris, row: number): number {
    const signal = this.observations.signal[row], delay = groupDelay(set, signal);
    if (!signalIsHealthy(set, signal)) refused(range, "unhealthy");
    else if (Number.isNaN(delay)) refused(range, "no group delay");
    else if (Number.isNaN(range.x + range.clock + range.dispersion)) refused(range, "invalid");
    return this.observations.pseudorange[row] + SPEED_OF_LIGHT * (range.clock - delay);
  }
}

function refused(range: Range, reason: string): Range {
  range.status = reason;
  return range;
}
