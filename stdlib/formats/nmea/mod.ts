/**
 * NMEA 0183: GGA, RMC, GLL, GSA, GSV, GST, VTG, ZDA, GNS and HDT from any talker, with all others kept as text.
 *
 * ```ts
 * const { log, account } = readNmea(bytes);
 * log.tables.gga.numbers.lat; // radians
 * ```
 *
 * For a stream, give `nmeaFramers(new NmeaSentences())` to a `Scanner` and push chunks into that.
 * @module
 */
export { encodeSentence, frameSentence, type SentenceValues } from "./encode.ts";
export { nmeaFramers, readNmea } from "./framer.ts";
export { type Field, isText, type Layout, NMEA_LAYOUTS, SENTENCE_TYPES, type SentenceType } from "./layouts.ts";
export { holdsNmea, measureSentence } from "./measure.ts";
export { pickSentences } from "./pick.ts";
export { type NmeaColumns, type NmeaLog, NmeaSentences, type NmeaTable } from "./sentences.ts";
