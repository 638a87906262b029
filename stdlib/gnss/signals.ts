// Satellites and signals go by their RINEX names: "G07", and "1C" for band 1, attribute C.
import { InputError } from "../errors.ts";

export const SYSTEM_NAMES: Readonly<Record<string, string>> = {
  G: "GPS",
  R: "GLONASS",
  E: "Galileo",
  C: "BeiDou",
  J: "QZSS",
  I: "NavIC",
  S: "SBAS",
};

export const L1 = 1575.42e6;
export const L2 = 1227.6e6;
export const L5 = 1176.45e6;
export const E5B = 1207.14e6;
const E5 = 1191.795e6;
const E6 = 1278.75e6;

/** In Hz, by system and band. */
const CARRIERS: Readonly<Record<string, Readonly<Record<string, number>>>> = {
  G: { 1: L1, 2: L2, 5: L5 },
  R: { 3: 1202.025e6, 4: 1600.995e6, 6: 1248.06e6 },
  E: { 1: L1, 5: L5, 6: E6, 7: E5B, 8: E5 },
  C: { 1: L1, 2: 1561.098e6, 5: L5, 6: 1268.52e6, 7: E5B, 8: E5 },
  J: { 1: L1, 2: L2, 5: L5, 6: E6 },
  I: { 1: L1, 5: L5, 9: 2492.028e6 },
  S: { 1: L1, 5: L5 },
};

/** GLONASS bands 1 and 2 give each satellite a channel of its own. */
const CHANNELS: Readonly<Record<string, { centre: number; step: number }>> = {
  1: { centre: 1602e6, step: 562.5e3 },
  2: { centre: 1246e6, step: 437.5e3 },
};

/** In Hz. NaN for an unknown band, and for a GLONASS signal whose `channel` (−7 to 6) is needed but not known. */
export function carrierFrequency(sat: string, signal: string, channel = NaN): number {
  const divided = sat[0] === "R" ? CHANNELS[signal[0]] : undefined;
  return divided ? divided.centre + channel * divided.step : CARRIERS[sat[0]]?.[signal[0]] ?? NaN;
}

/** The channel of a GLONASS signal with this frequency; NaN if its band has no channels. */
export function glonassChannel(signal: string, frequency: number): number {
  const divided = CHANNELS[signal[0]];
  return divided ? Math.round((frequency - divided.centre) / divided.step) : NaN;
}

const names = new Map<number, string>();

/** Such as "G07". Equal names are one string, so a long column of them costs only pointers. */
export function satelliteName(system: string, number: number): string {
  const key = system.charCodeAt(0) * 1000 + number;
  let name = names.get(key);
  if (name === undefined) names.set(key, name = system + String(number).padStart(2, "0"));
  return name;
}

/** The name for a PRN of the GPS code family, which SBAS and QZSS share. */
export function satelliteOfPrn(prn: number): string {
  if (prn >= 193 && prn <= 202) return satelliteName("J", prn - 192);
  return prn >= 120 && prn <= 158 ? satelliteName("S", prn - 100) : satelliteName("G", prn);
}

export function satelliteNumber(sat: string): number {
  return Number(sat.slice(1));
}

export function checkSystem(system: string): void {
  if (Object.hasOwn(SYSTEM_NAMES, system)) return;
  const known = Object.entries(SYSTEM_NAMES).map(([letter, name]) => `"${letter}" (${name})`).join(", ");
  throw new InputError(`${JSON.stringify(system)} is not a satellite system`, { hint: `the systems are ${known}` });
}

export function checkSatellite(sat: string): void {
  if (/^[GRECJIS]\d\d$/.test(sat)) return;
  throw new InputError(`${JSON.stringify(sat)} is not the name of a satellite`, {
    hint: 'write the letter of its system and two digits, as in "G07" or "E11"',
  });
}

export function isBeidouGeostationary(sat: string): boolean {
  return sat[0] === "C" && (sat <= "C05" || sat >= "C59");
}
