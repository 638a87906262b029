// NMEA sentences as a kind of message in a stream, which may hold other kinds too.
import { type Monitor, UNMONITORED } from "../../monitor.ts";
import { type Account, Fault, type Framer, Scanner, type Window } from "../framing.ts";
import { BAD_CHECKSUM, BANG, DOLLAR, measureSentence, NEED_MORE, NOT_A_SENTENCE } from "./measure.ts";
import { type NmeaLog, NmeaSentences } from "./sentences.ts";

function damaged(window: Window, at: number, fault: number, cause: string): number {
  Object.assign(window, { reach: at + 8, cause, value: NaN });
  return fault;
}

function measure(window: Window, at: number): number {
  const [start, end] = [at >> 3, window.end >> 3];
  const length = measureSentence(window.bytes, start, end, window.final);
  if (length > 0) return at + 8 * length;
  if (length === NOT_A_SENTENCE) return Fault.noSync;
  if (length === BAD_CHECKSUM) return damaged(window, at, Fault.badChecksum, "checksum");
  if (length !== NEED_MORE) return damaged(window, at, Fault.malformed, "the sentence is cut short");
  window.reach = window.end + 8;
  return Fault.short;
}

/** The framers that put the sentences of a stream into `sentences`: one for "$" and one for "!". */
export function nmeaFramers(sentences: NmeaSentences): Framer[] {
  const take: Framer["take"] = (window, at, end, account) => {
    const offset = window.origin + (at >> 3);
    if (!sentences.add(window.bytes, at >> 3, offset)) {
      return damaged(window, at, Fault.malformed, "the sentence is cut short");
    }
    const field = sentences.invalidField;
    if (field) account.add({ kind: "out_of_range", offset, length: (end - at) >> 3, message: account.messages, field });
    return 0;
  };
  // A sentence cannot hold the start of another, so it needs none of the care that a weak checksum otherwise gets.
  return [DOLLAR, BANG].map((firstByte) => ({ firstByte, syncBits: 32, checkBits: 16, measure, take }));
}

/** Decodes a whole log, and accounts for whatever in it is not a good sentence. */
export function readNmea(bytes: Uint8Array, monitor: Monitor = UNMONITORED): { log: NmeaLog; account: Account } {
  const sentences = new NmeaSentences();
  const scanner = new Scanner(nmeaFramers(sentences), monitor);
  scanner.push(bytes);
  scanner.flush();
  return { log: sentences.log(), account: scanner.account };
}
