/**
 * Trajectories from the logs of satellite receivers.
 *
 * ```ts
 * const { t, pos, quality } = nmeaFixes(readNmea(bytes).log);
 * ```
 * @module
 */
export { FIX_QUALITIES, type Fixes, type FixOptions, type FixQuality } from "./fixes.ts";
export { nmeaFixes } from "./nmea-fixes.ts";
export { ubxFixes, type UbxLog, type UbxMessages } from "./ubx-fixes.ts";
export { epochSentences, fixesOfPath, type Path } from "./path.ts";
