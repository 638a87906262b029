// The control functions of format B as IEEE 1344 and IEEE C37.118 assign them.
import { readBinary, writeBinary } from "./symbols.ts";

/** The two differ only in the sign of the zone offset, and a signal does not say which it follows. */
export type PowerProfile = "ieee1344" | "c37.118";

export interface PowerFlags {
  /** 1 if a leap second is about to be inserted, −1 if one is about to be deleted, else 0. */
  readonly leapPending: number;
  readonly dstPending: boolean;
  readonly dst: boolean;
  /** The coded time minus UTC, in minutes. */
  readonly zoneMinutes: number;
  /** 0 when locked; n from 1 to 11 when within 10^(n − 10) s; 15 when the clock has failed. */
  readonly quality: number;
  /** 0 when not used; n from 1 to 6 when within 10^(n − 8) s; 7 when worse or unknown. */
  readonly continuousQuality: number;
}

const PARITY = 75;

/** IEEE 1344 adds the offset to the coded time to get UTC; C37.118 subtracts it. */
function zoneSign(profile: PowerProfile): number {
  return profile === "ieee1344" ? -1 : 1;
}

/** Whether the ones up to and including the parity bit are even in number, as both standards ask. */
export function hasEvenParity(symbols: ArrayLike<string>): boolean {
  let ones = 0;
  for (let index = 1; index <= PARITY; index++) if (symbols[index] === "1") ones++;
  return ones % 2 === 0;
}

export function readPowerFlags(symbols: string, profile: PowerProfile): PowerFlags {
  const isSet = (index: number): boolean => symbols[index] === "1";
  const offset = (60 * readBinary(symbols, 65, 4) + (isSet(70) ? 30 : 0)) * (isSet(64) ? -1 : 1);
  return {
    leapPending: isSet(60) ? (isSet(61) ? -1 : 1) : 0,
    dstPending: isSet(62),
    dst: isSet(63),
    zoneMinutes: zoneSign(profile) * offset || 0,
    quality: readBinary(symbols, 71, 4),
    continuousQuality: readBinary(symbols, 76, 3),
  };
}

/** Fills in the flags of a locked clock, and last the parity, in a frame that already holds its time and year. */
export function writePowerFlags(
  symbols: string[],
  profile: PowerProfile,
  { leapPending, zoneMinutes }: Pick<PowerFlags, "leapPending" | "zoneMinutes">,
): void {
  const offset = zoneSign(profile) * zoneMinutes;
  writeBinary(symbols, 60, 1, leapPending === 0 ? 0 : 1);
  writeBinary(symbols, 61, 1, leapPending < 0 ? 1 : 0);
  writeBinary(symbols, 64, 1, offset < 0 ? 1 : 0);
  writeBinary(symbols, 65, 4, Math.floor(Math.abs(offset) / 60));
  writeBinary(symbols, 70, 1, offset % 60 === 0 ? 0 : 1);
  writeBinary(symbols, PARITY, 1, hasEvenParity(symbols) ? 0 : 1);
}
