// Receivers' logs, which mix protocols, and the files that `read` recognises.
import type { Framer } from "../../../stdlib/formats/framing.ts";
import { holdsMacm, holdsRtcm3, holdsUbx } from "../../../stdlib/formats/recognise-messages.ts";
import { build } from "../../runtime/build.ts";
import { rowsWhere } from "../../runtime/rows.ts";
import type { Role } from "../../runtime/traits.ts";
import { type Opaque, type Table, table, type Value } from "../../runtime/value.ts";
import { NUMBER, seriesOf, TEXT, UNKNOWN } from "../../types/type.ts";
import type { Constant } from "../define.ts";
import { type Decoder, type FileContext, type FileFormat, type MessageFormat, messageFormat } from "../format.ts";
import { asChild, childFor } from "./children.ts";
import { ScanningDecoder } from "./scanning.ts";

const PROTOCOLS = ["ubx", "rtcm3", "nmea"];

function formatNamed(name: string, { library }: FileContext): MessageFormat | undefined {
  return (library.value(name) as Opaque<MessageFormat> | undefined)?.payload;
}

/** The same framer, which also tells where each message that it keeps lies, in bytes. */
function watched(framer: Framer, kept: (offset: number, length: number) => void): Framer {
  const { firstByte, syncBits, checkBits, fixedBits } = framer;
  return {
    ...{ firstByte, syncBits, checkBits, fixedBits },
    measure: (window, at) => framer.measure(window, at),
    expect: (bytes) => framer.expect?.(bytes),
    take(window, at, end, account): number {
      const fault = framer.take(window, at, end, account);
      if (fault === 0) kept(window.origin + at / 8, (end - at) / 8);
      return fault;
    },
  };
}

/** Each protocol's table, and beside them the child tables whose names only one of them has. */
function gathered(tables: Map<string, Table>): Map<string, Value> {
  const children = [...tables.values()].flatMap((protocol) => [...protocol.extras ?? []]);
  const unique = children.filter(([name]) => children.filter(([other]) => other === name).length === 1);
  return new Map([...tables, ...unique]);
}

const MIXED_LOG: Role = {
  childrenOf({ extras, rows }, picked) {
    const protocols = PROTOCOLS.filter((name) => extras!.has(name));
    return gathered(new Map(protocols.map((name) => [name, childFor(extras!.get(name) as Table, rows, picked)])));
  },
};

function mixedDecoder(context: FileContext): Decoder {
  const protocols: string[] = [], offsets: number[] = [], lengths: number[] = [];
  const decoders = PROTOCOLS.flatMap((name) => {
    const decoder = formatNamed(name, context)?.decoder(context);
    return decoder instanceof ScanningDecoder ? [{ name, decoder }] : [];
  });
  const framers = decoders.flatMap(({ name, decoder }) =>
    decoder.framers.map((framer) =>
      watched(framer, (offset, length) => {
        protocols.push(name);
        offsets.push(offset);
        lengths.push(length);
      })
    )
  );
  function messagesOf(name: string, decoder: ScanningDecoder): Table {
    const count = protocols.length;
    return asChild(decoder.table(), () => ({ parents: rowsWhere(count, (row) => protocols[row] === name), sent: [] }));
  }
  const log = (): Table =>
    table({
      protocol: build(seriesOf(TEXT), protocols.slice()),
      offset: build(seriesOf(NUMBER), offsets),
      length: build(seriesOf(NUMBER), lengths),
    }, {
      extras: gathered(new Map(decoders.map(({ name, decoder }) => [name, messagesOf(name, decoder)]))),
      role: MIXED_LOG,
    });
  return new ScanningDecoder(framers, log, context);
}

export const receiverLog: Constant = {
  name: "receiver_log",
  doc:
    "The format of a stream that mixes UBX, RTCM 3 and NMEA, which `read` chooses by itself for such a file. It gives " +
    "a row for each message, the tables `.ubx`, `.rtcm3` and `.nmea`, and their child tables, such as `.nav_pvt` and `.gga`.",
  value: messageFormat({ name: "receiver_log", decoder: mixedDecoder }, UNKNOWN),
};

function readWith(name: string): FileFormat["read"] {
  return (bytes, context) => {
    const decoder = formatNamed(name, context)!.decoder(context);
    decoder.push(bytes);
    return decoder.finish();
  };
}

function writeWith(name: string): FileFormat["write"] {
  return (value, context) => {
    if (value.kind === "bytes") return value.data;
    const messages = value.kind === "fields" && value.extras?.get(name) || value;
    return formatNamed(name, context)!.encode!(messages, context);
  };
}

export const LOG_FORMATS: readonly FileFormat[] = [
  {
    name: "MACM",
    recognises: holdsMacm,
    readsCutOff: true,
    read: readWith("macm"),
    extensions: [".macm"],
    write: writeWith("macm"),
  },
  {
    name: "UBX",
    recognises: holdsUbx,
    readsCutOff: true,
    read: readWith("receiver_log"),
    extensions: [".ubx"],
    write: writeWith("ubx"),
  },
  {
    name: "RTCM 3",
    recognises: holdsRtcm3,
    readsCutOff: true,
    read: readWith("receiver_log"),
    extensions: [".rtcm3", ".rtcm"],
    write: writeWith("rtcm3"),
  },
];
