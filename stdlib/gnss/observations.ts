import type { Instant } from "../time/mod.ts";

/** A row for each signal of each satellite at each epoch. What was not measured is NaN. */
export interface Observations {
  /** Instants, by the receiver's clock. */
  t: Float64Array;
  sat: string[];
  /** As in RINEX 3: the band, then the attribute, such as "1C". */
  signal: string[];
  /** In metres. */
  pseudorange: Float64Array;
  /** In cycles, growing with range. */
  phase: Float64Array;
  /** In Hz, positive when the satellite approaches. */
  doppler: Float64Array;
  /** In dB-Hz. */
  cn0: Float64Array;
  /** 1 where the phase may have slipped since the signal's last row. */
  slip: Uint8Array;
  /** 1 where the phase may be half a cycle out. */
  half_cycle: Uint8Array;
  /** Of the carrier, in Hz. */
  frequency: Float64Array;
}

/** The bits of a RINEX loss-of-lock indicator. */
export const SLIP = 1, HALF_CYCLE = 2;

export interface Measurement {
  pseudorange: number;
  phase: number;
  doppler: number;
  cn0: number;
  /** `SLIP` and `HALF_CYCLE`. */
  flags: number;
  frequency: number;
}

const NUMBERS = ["t", "pseudorange", "phase", "doppler", "cn0", "frequency"] as const;

/** Collects rows into columns. */
export class ObservationBuilder {
  #rows: Observations;

  constructor(capacity = 1024) {
    this.#rows = allocate(Math.max(16, Math.ceil(capacity)), [], []);
  }

  get count(): number {
    return this.#rows.sat.length;
  }

  add(t: Instant, sat: string, signal: string, measured: Measurement): void {
    const row = this.count;
    if (row === this.#rows.slip.length) this.#rows = resized(this.#rows, 2 * row);
    const rows = this.#rows;
    rows.t[2 * row] = t[0];
    rows.t[2 * row + 1] = t[1];
    rows.sat.push(sat);
    rows.signal.push(signal);
    rows.pseudorange[row] = measured.pseudorange;
    rows.phase[row] = measured.phase;
    rows.doppler[row] = measured.doppler;
    rows.cn0[row] = measured.cn0;
    rows.slip[row] = measured.flags & SLIP;
    rows.half_cycle[row] = (measured.flags & HALF_CYCLE) >> 1;
    rows.frequency[row] = measured.frequency;
  }

  /** Forgets all but the first `count` rows. */
  truncate(count: number): void {
    this.#rows.sat.length = this.#rows.signal.length = count;
  }

  finish(): Observations {
    const rows = { ...this.#rows }, count = this.count;
    for (const name of NUMBERS) rows[name] = rows[name].subarray(0, name === "t" ? 2 * count : count);
    return { ...rows, slip: rows.slip.subarray(0, count), half_cycle: rows.half_cycle.subarray(0, count) };
  }
}

function allocate(capacity: number, sat: string[], signal: string[]): Observations {
  const numbers = (): Float64Array => new Float64Array(capacity);
  return {
    t: new Float64Array(2 * capacity),
    sat,
    signal,
    pseudorange: numbers(),
    phase: numbers(),
    doppler: numbers(),
    cn0: numbers(),
    slip: new Uint8Array(capacity),
    half_cycle: new Uint8Array(capacity),
    frequency: numbers(),
  };
}

function resized(rows: Observations, capacity: number): Observations {
  const larger = allocate(capacity, rows.sat, rows.signal);
  for (const name of [...NUMBERS, "slip", "half_cycle"] as const) larger[name].set(rows[name]);
  return larger;
}

/** The rows that have a time, in time order, and where in that order each epoch starts; the last start is the end. */
export function epochsOf(t: Float64Array): { order: Uint32Array; starts: number[] } {
  const compare = (a: number, b: number): number => t[2 * a] - t[2 * b] || t[2 * a + 1] - t[2 * b + 1];
  const all = new Uint32Array(t.length / 2);
  let count = 0, sorted = true;
  for (let row = 0; row < all.length; row++) {
    if (Number.isNaN(t[2 * row])) continue;
    if (count > 0 && compare(all[count - 1], row) > 0) sorted = false;
    all[count++] = row;
  }
  const order = all.subarray(0, count), starts: number[] = [];
  if (!sorted) order.sort((a, b) => compare(a, b) || a - b);
  for (let i = 0; i < count; i++) if (i === 0 || compare(order[i - 1], order[i]) !== 0) starts.push(i);
  return { order, starts: [...starts, count] };
}
