// The format `nmea`: a row for each sentence, and a child table for each type.
import {
  type Field,
  holdsNmea,
  isText,
  type Layout,
  NMEA_LAYOUTS,
  type NmeaColumns,
  nmeaFramers,
  type NmeaLog,
  NmeaSentences,
  pickSentences,
  SENTENCE_TYPES,
} from "../../../stdlib/formats/nmea/mod.ts";
import { instantOfStamp } from "../../../stdlib/receivers/nmea-dates.ts";
import { build, lazySeries, type Raw } from "../../runtime/build.ts";
import { takeRows } from "../../runtime/rows.ts";
import type { Role } from "../../runtime/traits.ts";
import { type Table, table, type Value } from "../../runtime/value.ts";
import { instant, mapFields, NUMBER, quantity, seriesOf, TEXT, type Type } from "../../types/type.ts";
import { asChild, PARENT } from "../decode/children.ts";
import { withReport } from "../decode/report.ts";
import { ScanningDecoder } from "../decode/scanning.ts";
import type { Constant } from "../define.ts";
import { type Decoder, type FileContext, type FileFormat, messageFormat } from "../format.ts";
import { packNmea } from "./pack-nmea.ts";

/** The log behind each `gga` table, which a log of mixed protocols has too. */
const logs = new WeakMap<Value, NmeaLog>();

export function nmeaLogOf(decoded: Table): NmeaLog | undefined {
  const gga = decoded.extras?.get("gga");
  return gga && logs.get(gga);
}

function fieldType(field: Field): Type {
  if (isText(field)) return TEXT;
  if (field.kind === "date") return instant("utc");
  return field.unit ? quantity(field.unit === "rad" ? "deg" : field.unit) : NUMBER;
}

function midnights(days: Float64Array): Float64Array {
  const instants = new Float64Array(2 * days.length).fill(NaN);
  days.forEach((day, row) => instants.set(instantOfStamp(day, 0) ?? [], 2 * row));
  return instants;
}

/** The rows' own columns, then those of the rows that they belong to. */
function columnsOf(
  fields: readonly Field[],
  rows: NmeaColumns,
  carried: ReadonlyMap<string, Value>,
): Map<string, Value> {
  function cells(field: Field): Raw {
    if (isText(field)) return rows.texts[field.name].map((text) => text || null);
    return field.kind === "date" ? midnights(rows.numbers[field.name]) : rows.numbers[field.name];
  }
  return new Map([
    ...fields.map((
      field,
    ): [string, Value] => [field.name, lazySeries(fieldType(field), rows.rows, () => cells(field))]),
    ...mapFields(carried, (column) => lazySeries(column.type, rows.rows, () => takeRows(column, rows.parent))),
  ]);
}

const LOG: Role = { childrenOf: (log, picked) => logTable(pickSentences(nmeaLogOf(log)!, picked)).extras! };

function logTable(log: NmeaLog): Table {
  const talker = lazySeries(TEXT, log.count, () => log.talker), type = lazySeries(TEXT, log.count, () => log.type);
  const offset = lazySeries(NUMBER, log.count, () => log.offset);
  const carried = new Map([["talker", talker], ["offset", offset]]);
  const children = new Map(SENTENCE_TYPES.map((name): [string, Value] => {
    const { fields, group }: Layout = NMEA_LAYOUTS[name], rows = log.tables[name];
    const columns = columnsOf(fields, rows, carried);
    if (!group) return [name, table(columns)];
    const lineage = () => ({ parents: Int32Array.from(rows.satellites!.parent), sent: [] });
    const satellites = asChild(table(columnsOf(group.fields, rows.satellites!, columns)), lineage);
    return [name, table(columns, { extras: { satellites }, role: PARENT })];
  }));
  const otherColumns = columnsOf([], log.other, new Map([["type", type], ...carried]));
  children.set("other", table(new Map([["text", build(seriesOf(TEXT), log.other.texts.text)], ...otherColumns])));
  logs.set(children.get("gga")!, log);
  return table({ talker, type, offset }, { extras: children, role: LOG });
}

function decoder(context: FileContext): Decoder {
  const sentences = new NmeaSentences();
  return new ScanningDecoder(nmeaFramers(sentences), () => logTable(sentences.log()), context);
}

const EMPTY_LOG = logTable(new NmeaSentences().log());
const encode = (value: Value): Uint8Array => packNmea(value, EMPTY_LOG.type);

export const nmea: Constant = {
  name: "nmea",
  doc: "The format NMEA 0183, from any talker. It gives a row for each sentence and the child tables `.gga`, `.rmc`, " +
    "`.gll`, `.gsa`, `.gsv`, `.gst`, `.vtg`, `.zda`, `.gns` and `.hdt`; all other sentences are text in `.other`. " +
    "`pack` takes a trajectory, fields such as `{ hdt: { heading: 12 deg } }`, or a sentence's text without its checksum.",
  value: messageFormat({ name: "nmea", decoder, encode }, withReport(EMPTY_LOG.type)),
};

export const NMEA_FILE: FileFormat = {
  name: "NMEA",
  recognises: holdsNmea,
  readsCutOff: true,
  read(bytes, context) {
    const reading = decoder(context);
    reading.push(bytes);
    return reading.finish();
  },
  extensions: [".nmea"],
  write: encode,
};
