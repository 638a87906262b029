// GPS and QZSS navigation bits as u-blox receivers log them in RXM-SFRBX: ten little-endian words of 32 bits.

export interface GpsSubframe {
  /** "G30". */
  readonly sat: string;
  readonly signal: string;
  /** LNAV as ten big-endian words; CNAV as its 300 bits, filled up to 38 bytes. */
  readonly bits: Uint8Array;
}

const PREAMBLE = 0x8b, WORD_BYTES = 40, CNAV_BYTES = 38;
/** Each system's letter, and its signals by u-blox's numbers. */
const SYSTEMS = new Map<string, [string, Record<number, string>]>([
  ["gps", ["G", { 0: "L1 C/A", 3: "L2C", 4: "L2C", 6: "L5", 7: "L5" }]],
  ["qzss", ["J", { 0: "L1 C/A", 4: "L2C", 5: "L2C", 8: "L5", 9: "L5", 12: "L1 C/B" }]],
]);

/** The subframe in these words, if it is of the wanted kind. */
export function gpsSubframe(
  system: string,
  sv: number,
  signalId: number,
  words: Uint8Array,
  wanted: "lnav" | "cnav",
): GpsSubframe | undefined {
  const [letter, signals] = SYSTEMS.get(system) ?? [], named = signals?.[signalId];
  if (!named || words.length !== WORD_BYTES) return undefined;
  // Older receivers always give signal 0. In LNAV the preamble stands two bits lower.
  const isOldCnav = signalId === 0 && words[3] === PREAMBLE;
  if ((isOldCnav || !named.startsWith("L1") ? "cnav" : "lnav") !== wanted) return undefined;

  const bits = new Uint8Array(wanted === "cnav" ? CNAV_BYTES : WORD_BYTES);
  for (let i = 0; i < bits.length; i++) bits[i] = words[i ^ 3];
  if (wanted === "cnav") bits[CNAV_BYTES - 1] &= 0xf0;
  return { sat: letter + `${sv}`.padStart(2, "0"), signal: isOldCnav ? "L2C" : named, bits };
}
