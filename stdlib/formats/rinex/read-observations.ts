import { HALF_CYCLE, type Measurement, ObservationBuilder, type Observations, SLIP } from "../../gnss/observations.ts";
import { carrierFrequency } from "../../gnss/signals.ts";
import { type Monitor, UNMONITORED } from "../../monitor.ts";
import { formatInstant, type Instant } from "../../time/mod.ts";
import { CutOff, FixedLines } from "../fixed-lines.ts";
import { applyTextDifference, Arc } from "./compact.ts";
import { labelOf, readEpoch, readHeaderLines, readSatellite, refuseSecondHeader } from "./fields.ts";
import { ObservationHeader, type Station, type SystemLayout } from "./observation-header.ts";

export interface RinexObservations {
  version: number;
  station: Station;
  observations: Observations;
}

/** Reads RINEX 2, 3 or 4 observations, plain or in Hatanaka's compact form. An incomplete last epoch is left out. */
export function readRinexObservations(bytes: Uint8Array, monitor: Monitor = UNMONITORED): RinexObservations {
  const lines = new FixedLines(bytes);
  lines.advance();
  const compact = labelOf(lines).startsWith("CRINEX VERS");
  if (compact) {
    const version = lines.text(0, 20).trim();
    if (!/^[13]\./.test(version)) throw lines.error(`Compact RINEX version ${version} is not supported`);
    lines.advance();
    lines.advance();
  }
  const header = new ObservationHeader(lines);
  readHeaderLines(lines, () => header.read());
  const observations = new BodyReader(lines, header, compact, monitor).read();
  return { version: header.version, station: header.station, observations };
}

/** Epoch flags. Those from 2 to 5 announce events, and are followed by header lines. */
const POWER_FAILURE = 1, NEW_SITE = 3, REPAIRED_SLIPS = 6;
const FIELD = 16, VALUE = 14;
/** The columns of an epoch line's parts, before and from version 3. */
const OLD_EPOCH = { date: 0, flag: 28, satellites: 32 }, NEW_EPOCH = { date: 1, flag: 31, satellites: 41 };

interface Satellite {
  name: string;
  layout: SystemLayout;
  frequencies: number[];
  /** For each signal, `HALF_CYCLE` if that is its usual ambiguity. The indicator then marks the exceptions. */
  ambiguities: number[];
  arc?: Arc;
  /** The last epoch in which it had a line. */
  seen: number;
}

class BodyReader {
  readonly #rows: ObservationBuilder;
  readonly #columns: typeof OLD_EPOCH;
  /** By the three characters that name them in the file. */
  readonly #satellites = new Map<number, Satellite>();
  #values = new Float64Array(0);
  #lockFlags = new Uint8Array(0);
  readonly #measured: Measurement = { pseudorange: NaN, phase: NaN, doppler: NaN, cn0: NaN, flags: 0, frequency: NaN };
  #epochLine = "";
  #epochs = 0;
  #last?: Instant;
  #firstSlipRecord = 0;
  #firstMove = 0;

  constructor(
    private readonly lines: FixedLines,
    private readonly header: ObservationHeader,
    private readonly compact: boolean,
    private readonly monitor: Monitor,
  ) {
    this.#rows = new ObservationBuilder(lines.bytes.length / (compact ? 24 : 64));
    this.#columns = header.version < 3 ? OLD_EPOCH : NEW_EPOCH;
  }

  read(): Observations {
    const { lines, monitor } = this;
    let complete = 0;
    try {
      while (lines.advance()) {
        if (this.#epochs % 256 === 0) monitor.progress(lines.start, lines.bytes.length);
        this.#readRecord();
        complete = this.#rows.count;
      }
      if (lines.unterminated) {
        monitor.notice(`line ${lines.number}, the last, has no line end: the file may be cut off`);
      }
    } catch (error) {
      if (!(error instanceof CutOff)) throw error;
      this.#rows.truncate(complete);
      const last = this.#last ? `its last whole epoch is ${formatInstant(this.#last, "gps")}` : "it has no whole epoch";
      monitor.notice(`the RINEX file is cut off at line ${lines.number}; ${last}`);
    }
    if (this.header.unread.size > 0) {
      monitor.notice(`observation types that are not supported were left out: ${[...this.header.unread].join(", ")}`);
    }
    if (this.#firstSlipRecord) {
      monitor.notice(`records of repaired cycle slips were left out, the first at line ${this.#firstSlipRecord}`);
    }
    if (this.#firstMove) {
      monitor.notice(`the antenna moves to a new site at line ${this.#firstMove}; the station given is the last one`);
    }
    return this.#rows.finish();
  }

  #readRecord(): void {
    const { lines, header } = this, columns = this.#columns;
    if (lines.unterminated && lines.length > 0) throw new CutOff();
    // Compact RINEX 3 reserves lines that start so, for readers to pass over.
    if (this.compact && header.version >= 3 && lines.text(0, 1) === "&") return;
    refuseSecondHeader(lines);
    const line = this.compact ? this.#expandEpochLine() : lines.text();
    if (line.trim() === "") return;
    const flag = Number(line[columns.flag]), count = Number(line.slice(columns.flag + 1, columns.flag + 4));
    if (
      (header.version >= 3 && line[0] !== ">") || !(flag <= REPAIRED_SLIPS) || !Number.isInteger(count) || count < 0
    ) {
      throw lines.error("an epoch should start here");
    }
    if (flag === NEW_SITE && this.#last) this.#firstMove ||= lines.number;
    if (flag > POWER_FAILURE && flag < REPAIRED_SLIPS) return this.#readEvent(count);
    if (flag === REPAIRED_SLIPS) this.#firstSlipRecord ||= lines.number;
    if (flag === REPAIRED_SLIPS && this.compact) return this.#readEvent(count);

    const t = readEpoch(lines, line.slice(columns.date, columns.flag - 1), header.scale);
    const list = this.#satelliteList(line, count);
    this.#epochs++;
    for (let i = 0; i < count; i++) {
      lines.require();
      const satellite = list === undefined
        ? this.#satellite(lines.code(0), lines.code(1), lines.code(2))
        : this.#satellite(list.charCodeAt(3 * i), list.charCodeAt(3 * i + 1), list.charCodeAt(3 * i + 2));
      if (this.compact) this.#readCompact(satellite);
      else this.#readPlain(satellite.layout.fields);
      if (flag !== REPAIRED_SLIPS) this.#addRows(t, satellite, flag === POWER_FAILURE ? SLIP : 0);
    }
    this.#last = t;
  }

  #expandEpochLine(): string {
    const text = this.lines.text(), restarts = text[0] === (this.header.version < 3 ? "&" : ">");
    // Skipping a number ends every arc.
    if (restarts) this.#epochs++;
    return this.#epochLine = applyTextDifference(restarts ? "" : this.#epochLine, text);
  }

  #readEvent(count: number): void {
    for (let i = 0; i < count; i++) {
      this.lines.require();
      this.header.read();
    }
    this.#satellites.clear();
  }

  /** The epoch's satellites, three characters each; undefined where each line names its own. */
  #satelliteList(line: string, count: number): string | undefined {
    const { lines } = this, column = this.#columns.satellites;
    if (!this.compact && this.header.version >= 3) return undefined;
    let list = this.compact ? line.slice(column) : line.slice(column, column + 36);
    for (let listed = 12; !this.compact && listed < count; listed += 12) {
      lines.require();
      list += lines.text(column, 36);
    }
    if (list.length < 3 * count) throw lines.error(`the epoch names fewer than its ${count} satellites`);
    // The compact form gives the receiver's clock offset a line of its own.
    if (this.compact) lines.require();
    return list;
  }

  #satellite(system: number, tens: number, units: number): Satellite {
    const key = system << 16 | tens << 8 | units;
    let satellite = this.#satellites.get(key);
    if (satellite) return satellite;
    const name = readSatellite(this.lines, String.fromCharCode(system, tens, units));
    const layout = this.header.layoutOf(name[0]), channel = this.header.channels.get(name);
    const frequencies = layout.signals.map(({ signal }) => carrierFrequency(name, signal, channel));
    const ambiguities = layout.signals.map(({ signal }) => this.header.isSquared(name, signal) ? HALF_CYCLE : 0);
    this.#satellites.set(key, satellite = { name, layout, frequencies, ambiguities, arc: undefined, seen: -1 });
    if (layout.fields > this.#values.length) {
      this.#values = new Float64Array(layout.fields);
      this.#lockFlags = new Uint8Array(layout.fields);
    }
    return satellite;
  }

  #readCompact(satellite: Satellite): void {
    if (!satellite.arc || satellite.seen !== this.#epochs - 1) {
      satellite.arc = new Arc(satellite.layout.fields, this.header.version < 3);
    }
    satellite.seen = this.#epochs;
    satellite.arc.read(this.lines, this.#values, this.#lockFlags);
  }

  /** Version 2 wraps after five fields; later ones have the satellite's name and then one long line. */
  #readPlain(fields: number): void {
    const { lines } = this, wraps = this.header.version < 3;
    for (let field = 0, column = wraps ? 0 : 3; field < fields; field++, column += FIELD) {
      if (wraps && column === 5 * FIELD) {
        lines.require();
        column = 0;
      }
      this.#values[field] = lines.value(column, VALUE);
      this.#lockFlags[field] = lines.code(column + VALUE) & 7;
    }
  }

  #addRows(t: Instant, { name, layout, frequencies, ambiguities }: Satellite, epochFlags: number): void {
    const values = this.#values, measured = this.#measured;
    layout.divisors?.forEach((divisor, field) => values[field] /= divisor);
    for (let i = 0; i < layout.signals.length; i++) {
      const { signal, pseudorange, phase, doppler, cn0 } = layout.signals[i];
      // RINEX writes a missing value as blanks or as 0. A Doppler of 0 beside a range is a measurement.
      measured.pseudorange = pseudorange < 0 ? NaN : values[pseudorange] || NaN;
      measured.phase = phase < 0 ? NaN : values[phase] || NaN;
      measured.cn0 = cn0 < 0 ? NaN : values[cn0] || NaN;
      const ranged = !Number.isNaN(measured.pseudorange), locked = !Number.isNaN(measured.phase);
      measured.doppler = doppler < 0 ? NaN : ranged ? values[doppler] : values[doppler] || NaN;
      if (!ranged && !locked && Number.isNaN(measured.doppler) && Number.isNaN(measured.cn0)) continue;
      measured.flags = locked ? this.#lockFlags[phase] ^ ambiguities[i] | epochFlags : 0;
      measured.frequency = frequencies[i];
      this.#rows.add(t, name, signal, measured);
    }
  }
}
