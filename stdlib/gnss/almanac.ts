// Almanacs, and the LNAV pages that speak of other satellites.
import type { Broadcast, SatelliteStatus } from "./broadcast.ts";
import { copyFields, GPS_SEMI_MAJOR_AXIS, NODE_RATE } from "./data-sets.ts";
import { blankEphemeris, completed, type Ephemeris } from "./ephemeris.ts";
import { nearest, WEEK } from "./gps-time.ts";
import type { Fields, TimedMessage } from "./messages.ts";
import { satelliteName, satelliteNumber } from "./signals.ts";

const REFERENCE_INCLINATION = 0.3 * Math.PI;
const ELEMENTS = ["e", "sqrt_a", "omega0", "omega_dot", "omega", "m0", "af0", "af1", "health"];
const BLOCKS = ["unknown", "II/IIA/IIR", "IIR-M", "IIF", "III"];
const HEALTH_PAGE = 51, CORRECTION_PAGE = 52, CONFIGURATION_PAGE = 63;

export class AlmanacCollector {
  readonly #known = new Set<string>();
  readonly #status = new Map<string, SatelliteStatus>();
  /** By sender: the epoch and week that its health page gave. */
  readonly #epochs = new Map<string, Fields>();

  constructor(private readonly sky: Broadcast) {}

  add(message: TimedMessage, problem: string): void {
    // QZSS counts its almanacs from reference values of its own.
    if (message.sat[0] !== "G") return;
    if (message.kind === "lnav") return this.#addPage(message, problem);
    for (const packet of [message.fields, ...message.packets]) {
      // PRN 0 marks filler.
      if (!packet.prn_a || packet.prn_a > 63) continue;
      const fields = { ...message.fields, ...packet };
      const set = packet.phi0 === undefined ? fullAlmanac(packet.prn_a, "midi", fields) : reducedAlmanac(packet);
      this.#addAlmanac(set, message, fields.week_a * WEEK + fields.toa, problem);
    }
  }

  #addPage(message: TimedMessage, problem: string): void {
    const { sat, t, fields, packets } = message, id = fields.sv_id;
    // Senders of PRN 33 and up describe their own half of the constellation.
    const first = satelliteNumber(sat) > 32 ? 33 : 1;
    if (id === undefined || fields.data_id !== 1) return;
    if (id >= 1 && id <= 32 && fields.toa !== undefined) {
      const epoch = this.#epochs.get(sat), nearby = nearest(fields.toa, WEEK, t);
      const toa = epoch?.toa === fields.toa ? nearest(epoch.week_a * WEEK + fields.toa, 256 * WEEK, t) : nearby;
      return this.#addAlmanac(fullAlmanac(first + id - 1, "almanac", fields), message, toa, problem);
    }
    if (problem) return;
    if (id === HEALTH_PAGE) this.#epochs.set(sat, fields);
    if (id === CORRECTION_PAGE) return this.#addDeviations(message, first);
    const status = (field: string, start: number) =>
      packets.filter((packet) => field in packet).slice(0, 64 - start)
        .map((packet, i) => [this.#statusOf(start + i), packet] as const);
    if (id === HEALTH_PAGE || id === CONFIGURATION_PAGE) {
      for (const [row, { health }] of status("health", id === HEALTH_PAGE ? first : first + 24)) row.health = health;
    }
    for (const [row, { anti_spoof, code }] of status("code", first)) {
      row.anti_spoof = anti_spoof !== 0;
      row.block = BLOCKS[code] ?? "unknown";
    }
  }

  #statusOf(prn: number): SatelliteStatus {
    const sat = satelliteName("G", prn);
    if (!this.#status.has(sat)) {
      this.#status.set(sat, { sat, health: NaN, anti_spoof: false, block: "unknown" });
      this.sky.status = [...this.#status.values()].sort((a, b) => a.sat.localeCompare(b.sat));
    }
    return this.#status.get(sat)!;
  }

  /** Only a table sent in the clear can be read. Its entries skip the sender. */
  #addDeviations({ sat: sender, t, fields, packets }: TimedMessage, first: number): void {
    if (fields.availability !== 0 || !this.#isNew(sender, packets)) return;
    const prns = Array.from({ length: 31 }, (_, i) => first + i).filter((prn) => prn !== satelliteNumber(sender));
    packets.forEach(({ erd }, i) => {
      if (Number.isNaN(erd)) return;
      this.sky.nmct.push({ sat: satelliteName("G", prns[i]), message: "lnav", sent: t, sender, deviation: erd });
    });
  }

  #addAlmanac(set: Ephemeris, { t }: TimedMessage, toa: number, problem: string): void {
    set.toe = set.toc = toa;
    set.problem = problem;
    if (!this.#isNew(set.sat, [set.message, toa, set.m0, set.omega0, set.af0, set.health, problem])) return;
    set.sent = t;
    this.sky.almanac.push(completed(set));
  }

  #isNew(sat: string, content: unknown): boolean {
    const key = sat + JSON.stringify(content);
    return !this.#known.has(key) && Boolean(this.#known.add(key));
  }
}

function fullAlmanac(prn: number, message: string, fields: Fields): Ephemeris {
  const set = blankEphemeris(satelliteName("G", prn), message);
  copyFields(set, fields, ELEMENTS);
  set.i0 = REFERENCE_INCLINATION + fields.delta_i;
  return set;
}

/** A circular orbit at the nominal inclination, with no clock. */
function reducedAlmanac({ prn_a, delta_a, omega0, phi0, health }: Fields): Ephemeris {
  const set = blankEphemeris(satelliteName("G", prn_a), "reduced");
  const sqrt_a = Math.sqrt(GPS_SEMI_MAJOR_AXIS + delta_a), i0 = REFERENCE_INCLINATION + 0.0056 * Math.PI;
  return Object.assign(set, { sqrt_a, e: 0, i0, omega0, omega_dot: NODE_RATE, omega: 0, m0: phi0, health, af0: NaN });
}
