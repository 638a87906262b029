import type { Vec3 } from "../../math/vector.ts";
import type { TimeScale } from "../../time/mod.ts";
import type { FixedLines } from "../fixed-lines.ts";
import { labelOf, readSatellite, readVersion, timeScaleNamed, timeScaleOf } from "./fields.ts";

/** Where one signal's values stand among a satellite's fields; −1 for a value that the file does not have. */
export interface SignalFields {
  signal: string;
  pseudorange: number;
  phase: number;
  doppler: number;
  cn0: number;
}

/** How one system's satellites are written. */
export interface SystemLayout {
  fields: number;
  signals: SignalFields[];
  /** What each stored value must be divided by; undefined if all are 1. */
  divisors?: number[];
}

export interface Station {
  marker: string;
  receiver: string;
  antenna: string;
  /** The header's approximate position of the marker; NaN where it gives none. */
  position: Vec3;
  antennaHeight: number;
}

/** As many as version 3 can announce. Each takes memory for every satellite. */
const MOST_TYPES = 999;
const MEASURES = { C: "pseudorange", P: "pseudorange", L: "phase", D: "doppler", S: "cn0" } as const;

/** The header of an observation file. Event records may add to it in mid-file. */
export class ObservationHeader {
  readonly version: number;
  scale: TimeScale;
  readonly station: Station = { marker: "", receiver: "", antenna: "", position: [NaN, NaN, NaN], antennaHeight: 0 };
  /** GLONASS frequency channels, by satellite. */
  readonly channels = new Map<string, number>();
  /** Observation types that are no measurement of a signal, and so have no column. */
  readonly unread = new Set<string>();
  /** By system; version 2 has one list, under "". */
  readonly #types = new Map<string, string[]>();
  readonly #typeCounts = new Map<string, number>();
  /** Version 2's wavelength factors on L1 and L2, by satellite; those of all others are under "". */
  readonly #wavelengthFactors = new Map<string, number[]>();
  readonly #divisors = new Map<string, number>();
  readonly #layouts = new Map<string, SystemLayout>();
  /** The system and factor that a continuation line goes on with. */
  #system = "";
  #factor = 1;

  constructor(private readonly lines: FixedLines) {
    const { version, system } = readVersion(lines, "O");
    this.version = version;
    this.scale = timeScaleOf(system);
  }

  /** Takes in the current line. */
  read(): void {
    const { lines, station } = this;
    switch (labelOf(lines)) {
      case "MARKER NAME":
        station.marker = lines.text(0, 60).trim();
        break;
      case "REC # / TYPE / VERS":
        station.receiver = lines.text(20, 20).trim();
        break;
      case "ANT # / TYPE":
        station.antenna = lines.text(20, 20).trim();
        break;
      case "APPROX POSITION XYZ": {
        const [x, y, z] = this.#words(0).map(Number);
        if (x || y || z) station.position = [x, y, z];
        break;
      }
      case "ANTENNA: DELTA H/E/N":
        station.antennaHeight = Number(this.#words(0)[0] ?? 0);
        break;
      case "TIME OF FIRST OBS":
        if (lines.text(48, 3).trim()) this.scale = timeScaleNamed(lines, lines.text(48, 3));
        break;
      case "# / TYPES OF OBSERV":
      case "SYS / # / OBS TYPES":
        return this.#readTypes();
      case "SYS / SCALE FACTOR":
        return this.#readScaleFactor();
      case "WAVELENGTH FACT L1/2":
        return this.#readWavelengthFactors();
      case "GLONASS SLOT / FRQ #":
        for (let column = 4; column < 60 && lines.text(column, 3).trim(); column += 7) {
          this.channels.set(readSatellite(lines, lines.text(column, 3)), lines.value(column + 4, 2));
        }
    }
  }

  layoutOf(system: string): SystemLayout {
    let layout = this.#layouts.get(system);
    if (!layout) this.#layouts.set(system, layout = this.#layOut(system));
    return layout;
  }

  /** Whether a GPS carrier was recovered by squaring, which leaves its phase ambiguous by half cycles. */
  isSquared(sat: string, signal: string): boolean {
    const factors = this.#wavelengthFactors.get(sat) ?? this.#wavelengthFactors.get("");
    return this.version < 3 && sat[0] === "G" && factors?.[Number(signal[0]) - 1] === 2;
  }

  #readWavelengthFactors(): void {
    const { lines } = this, factors = [lines.value(0, 6), lines.value(6, 6)];
    if (!lines.text(21, 3).trim()) this.#wavelengthFactors.set("", factors);
    for (let column = 21; column < 60 && lines.text(column, 3).trim(); column += 6) {
      this.#wavelengthFactors.set(readSatellite(lines, lines.text(column, 3)), factors);
    }
  }

  #words(column: number): string[] {
    return this.lines.text(column, 60 - column).split(" ").filter(Boolean);
  }

  #readTypes(): void {
    if (this.lines.text(0, 6).trim()) {
      this.#system = this.version < 3 ? "" : this.lines.text(0, 1);
      this.#types.set(this.#system, []);
      this.#typeCounts.set(this.#system, this.lines.value(1, 5));
    }
    this.#types.get(this.#system)?.push(...this.#words(6));
    this.#layouts.clear();
  }

  #readScaleFactor(): void {
    const { lines } = this, types = this.#words(10);
    if (lines.text(0, 1).trim()) [this.#system, this.#factor] = [lines.text(0, 1), lines.value(2, 4)];
    for (const type of types.length > 0 ? types : [""]) this.#divisors.set(this.#system + type, this.#factor);
    this.#layouts.clear();
  }

  #layOut(system: string): SystemLayout {
    const list = this.version < 3 ? "" : system, types = this.#types.get(list), count = this.#typeCounts.get(list);
    if (!types) throw this.lines.error(`the header lists no observation types for system ${system}`);
    if (types.length !== count) {
      throw this.lines.error(
        `the header announces ${count} observation types for ${system}, but lists ${types.length}`,
      );
    }
    if (count > MOST_TYPES) throw this.lines.error(`a system cannot have more than ${MOST_TYPES} observation types`);
    const signals = new Map<string, SignalFields>();
    types.forEach((type, field) => {
      const measure = MEASURES[type[0] as keyof typeof MEASURES];
      if (!measure) return this.unread.add(type);
      const signal = this.version < 3 ? signalOfVersion2(system, type, types) : this.#signalOf(system, type);
      if (!signals.has(signal)) signals.set(signal, { signal, pseudorange: -1, phase: -1, doppler: -1, cn0: -1 });
      signals.get(signal)![measure] = field;
    });
    const divisors = types.map((type) => this.#divisors.get(system + type) ?? this.#divisors.get(system) ?? 1);
    const scaled = divisors.some((divisor) => divisor !== 1);
    return { fields: types.length, signals: [...signals.values()], divisors: scaled ? divisors : undefined };
  }

  /** Version 3.02 numbers BeiDou's B1I as band 1, and some writers still do. B1C, from 3.04 on, has no I or Q. */
  #signalOf(system: string, type: string): string {
    const isB1i = system === "C" && type[1] === "1" && (this.version < 3.04 || "IQ".includes(type[2]));
    return isB1i ? `2${type[2]}` : type.slice(1);
  }
}

/** Version 2.12 gives the civil signals letters in place of their bands. */
const CIVIL_SIGNALS: Readonly<Record<string, string>> = { A: "1C", B: "1X", C: "2X", D: "2C" };

/** Version 2 names no tracking modes. Phase, Doppler and strength go with C/A on L1, and with the P code on L2. */
function signalOfVersion2(system: string, [kind, band]: string, types: readonly string[]): string {
  if (band in CIVIL_SIGNALS) return CIVIL_SIGNALS[band];
  if (system === "C") return `${band === "1" ? "2" : band}I`;
  if (system === "E" || (band !== "1" && band !== "2")) return `${band}X`;
  const hasBoth = types.includes(`C${band}`) && types.includes(`P${band}`);
  const carrierIsPrecise = band === "1" && types.includes("LA") ||
    (hasBoth ? band === "2" : types.includes(`P${band}`));
  const precise = kind === "P" || (kind !== "C" && carrierIsPrecise);
  if (precise) return band + (system === "R" ? "P" : "W");
  return band + (band === "2" && system !== "R" ? "X" : "C");
}
