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

  #words(column: number): string[] {
    return this.lines.text(column, 60 - column).split(" ").filter(Boolean);
  }

  #readTypes(): void {
    if (this.lines.text(0, 6).trim()) {
      this.#system = this.version < 3 ? "" : this.lines.text(0, 1);
      this.#types.set(this.#system, []);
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
    const types = this.#types.get(this.version < 3 ? "" : system);
    if (!types) throw this.lines.error(`the header lists no observation types for system ${system}`);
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

  /** Version 3.02 alone numbers BeiDou's B1I as band 1. */
  #signalOf(system: string, type: string): string {
    return system === "C" && type[1] === "1" && this.version < 3.03 ? `2${type[2]}` : type.slice(1);
  }
}

/** Version 2 names no tracking modes. Phase, Doppler and strength go with C/A on L1, and with the P code on L2. */
function signalOfVersion2(system: string, [kind, band]: string, types: readonly string[]): string {
  if (system === "C") return `${band === "1" ? "2" : band}I`;
  if (system === "E" || (band !== "1" && band !== "2")) return `${band}X`;
  const hasBoth = types.includes(`C${band}`) && types.includes(`P${band}`);
  const carrierIsPrecise = hasBoth ? band === "2" : types.includes(`P${band}`);
  const precise = kind === "P" || (kind !== "C" && carrierIsPrecise);
  if (precise) return band + (system === "R" ? "P" : "W");
  return band + (band === "2" && system !== "R" ? "X" : "C");
}
