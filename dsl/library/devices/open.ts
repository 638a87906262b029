// The functions that open a stream.
import {
  type Address,
  type Caster,
  DEFAULT_BUFFER,
  Device,
  fetchSourceTable,
  serialPorts,
} from "../../../stdlib/devices/mod.ts";
import { ecefToGeodetic } from "../../../stdlib/earth/geodetic.ts";
import { geoidHeight } from "../../../stdlib/earth/geoid.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { vectorAt } from "../../../stdlib/math/vector.ts";
import { type Numbers, scalar, type Value } from "../../runtime/value.ts";
import { ECEF } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { BOOLEAN, NUMBER, type ObjectType, quantity, tableOf, TEXT, type Type } from "../../types/type.ts";
import { type Call, define } from "../define.ts";
import { withFile } from "../files/failures.ts";
import type { Taken } from "../want.ts";
import * as want from "../wants.ts";
import { exampleStream, type OpenStream, STREAM } from "./stream.ts";

/** `port` is the local port of a UDP stream, and missing otherwise. Every kind of stream has the same type. */
const STREAM_TYPE: ObjectType = { ...STREAM.type, fields: new Map([["port", NUMBER]]) };

const port = want.integer(1, 65_535);
const COMMON = {
  record: want.text.optional().named(),
  reconnect: want.flag.or(false).named(),
  buffer: want.integer(1).or(DEFAULT_BUFFER, "64 * 2^20").named(),
};
const COMMON_DOC =
  " `record:` names a file for the whole session; `reconnect: true` opens the device again after a fault; " +
  "`buffer:` is how many bytes may wait to be received.";

async function open(address: Address, call: Call): Promise<Value> {
  const record = address.kind === "replay" || !address.record ? undefined : call.path(address.record);
  if (record) call.host.fileWritten?.(record);
  const stream: OpenStream = { device: await Device.open({ ...address, ...{ record } }, call.monitor) };
  const value = STREAM.value(stream, { fields: new Map([["port", scalar(stream.device.port ?? NaN)]]) });
  call.own(value, () => stream.device.close(call.monitor));
  return value;
}

export const serial = define({
  name: "serial",
  doc: "Opens a serial port as a stream." + COMMON_DOC,
  example: 'fn rover() = serial("/dev/ttyUSB0", baud: 115200, record: "session.rec")',
  params: {
    path: want.text,
    baud: want.integer(50),
    data_bits: want.integer(5, 8).or(8).named(),
    parity: want.choice(["none", "even", "odd"]).or("none").named(),
    stop_bits: want.integer(1, 2).or(1).named(),
    flow: want.choice(["none", "hardware", "software"]).or("none").named(),
    ...COMMON,
  },
  type: STREAM_TYPE,
  run: ({ path, data_bits: dataBits, stop_bits: stopBits, ...settings }, call) =>
    open({ kind: "serial", path: call.path(path), dataBits, stopBits, ...settings }, call),
});

export const ports = define({
  name: "serial_ports",
  doc: "The serial ports of this computer: their `path`, and the maker's `description` where there is one.",
  example: "let ports = serial_ports()",
  params: {},
  type: tableOf({ path: TEXT, description: TEXT }),
  run() {
    const found = serialPorts();
    return { path: found.map(({ path }) => path), description: found.map(({ description }) => description) };
  },
});

export const tcp = define({
  name: "tcp",
  doc: "Connects to a TCP server as a stream." + COMMON_DOC,
  example: `${exampleStream("nmea")}receive(rx, nmea, count: 2).type`,
  params: { host: want.text, port, ...COMMON },
  type: STREAM_TYPE,
  run: (settings, call) => open({ kind: "tcp", ...settings }, call),
});

export const udp = define({
  name: "udp",
  doc: 'Listens for UDP datagrams as a stream. `host: "0.0.0.0"` hears the network as well as this computer. With ' +
    "port 0 the system chooses one, the stream's `.port`. `send` goes to `to_host:` and `to_port:`, or else to the " +
    "latest sender. `record:` and `buffer:` are as for `tcp`.",
  example: "let ear = udp(port: 0)\nlet mouth = udp(port: 0, to_port: ear.port)\n" +
    'send(mouth, pack("HEHDT,12.5,T", nmea))\nreceive(ear, nmea, count: 1).hdt.heading',
  params: {
    port: want.integer(0, 65_535),
    host: want.text.or("127.0.0.1").named(),
    to_port: port.optional().named(),
    to_host: want.text.or("127.0.0.1").named(),
    record: COMMON.record,
    buffer: COMMON.buffer,
  },
  type({ to_port, to_host }) {
    if (to_host && !to_port) throw new Problem("`to_host:` needs `to_port:`", { certain: true });
    return STREAM_TYPE;
  },
  run: ({ to_port, to_host, ...settings }, call) =>
    open({ kind: "udp", ...settings, to: to_port === undefined ? undefined : { host: to_host, port: to_port } }, call),
});

export const gpsd = define({
  name: "gpsd",
  doc: "A receiver's messages by way of gpsd, as a stream of NMEA; with `raw: true`, in the receiver's own protocol. " +
    "`device:` picks one of several." + COMMON_DOC,
  example: "fn here() = fixes(receive(gpsd(), nmea, duration: 5 s))",
  params: {
    host: want.text.or("127.0.0.1"),
    port: port.or(2947),
    device: want.text.optional().named(),
    raw: want.flag.or(false).named(),
    ...COMMON,
  },
  type: STREAM_TYPE,
  run: (settings, call) => open({ kind: "gpsd", ...settings }, call),
});

const CASTER = {
  port: port.optional(),
  user: want.text.optional().named(),
  password: want.text.optional().named(),
  password_env: want.text.optional().named(),
  version: want.integer(1, 2).or(2).named(),
  tls: want.flag.or(false).named(),
  certificate: want.text.optional().named(),
};

function checkCaster({ password, password_env }: { password?: Type; password_env?: Type }): void {
  if (password && password_env) throw new Problem("give `password:` or `password_env:`, not both", { certain: true });
}

function passwordIn(variable: string): string {
  const password = /^\w+$/.test(variable) ? Deno.env.get(variable) : undefined;
  if (password !== undefined) return password;
  // The name is not repeated, in case the password itself was given in its place.
  throw new InputError("the environment variable that `password_env:` names is not set", {
    hint: "set it before starting Pelorus or Jupyter",
  });
}

async function casterOf(
  host: string,
  { port, user, password, password_env, version, tls, certificate }: {
    [K in keyof typeof CASTER]: Taken<typeof CASTER[K]>;
  },
  call: Call,
): Promise<Caster> {
  const path = certificate && call.path(certificate);
  return {
    ...{ host, user, version },
    port: port ?? (tls || certificate ? 443 : 2101),
    tls: tls || certificate !== undefined,
    password: password_env === undefined ? password : passwordIn(password_env),
    certificate: path && await withFile("read", certificate!, path, () => Deno.readTextFile(path)),
  };
}

function reportedPosition(position: Numbers): { lat: number; lon: number; msl: number; separation: number } {
  const [lat, lon, h] = ecefToGeodetic(vectorAt(position.data, 0)), separation = geoidHeight(lat, lon);
  return { lat, lon, msl: h - separation, separation };
}

export const ntrip = define({
  name: "ntrip",
  doc: "Opens a mountpoint of an NTRIP caster as a stream, on port 2101, or 443 with `tls: true`. `password_env:` " +
    "names an environment variable that holds the password. `pos:` is sent as a GGA every ten seconds, which " +
    "network corrections need. `certificate:` is the file of a private authority to trust." + COMMON_DOC,
  example: 'fn base() = ntrip("caster.example", "ROOF", user: "rover", password_env: "NTRIP_PASSWORD")',
  params: {
    host: want.text,
    mountpoint: want.text,
    ...CASTER,
    pos: want.single(want.points(ECEF)).optional().named(),
    ...COMMON,
  },
  type: (args) => (checkCaster(args), STREAM_TYPE),
  async run({ host, mountpoint, pos, record, reconnect, buffer, ...caster }, call) {
    const settings = { mountpoint, position: pos && reportedPosition(pos), record, reconnect, buffer };
    return open({ kind: "ntrip", ...await casterOf(host, caster, call), ...settings }, call);
  },
});

const MOUNTPOINTS = tableOf({
  ...{ mountpoint: TEXT, place: TEXT, format: TEXT, details: TEXT, systems: TEXT, network: TEXT, country: TEXT },
  ...{ lat: quantity("deg"), lon: quantity("deg"), needs_position: BOOLEAN, needs_password: BOOLEAN },
});

export const mountpoints = define({
  name: "mountpoints",
  doc: "The source table of an NTRIP caster: a row for each stream that it offers. The options are those of `ntrip`.",
  example: 'fn offered() = mountpoints("caster.example") |> select(.mountpoint, .format, .lat, .lon)',
  params: { host: want.text, ...CASTER },
  type(args) {
    checkCaster(args);
    return MOUNTPOINTS;
  },
  async run({ host, ...caster }, call) {
    const rows = await fetchSourceTable(await casterOf(host, caster, call));
    const texts = ["mountpoint", "place", "format", "details", "systems", "network", "country"] as const;
    return {
      ...Object.fromEntries(texts.map((name) => [name, rows.map((row) => row[name])])),
      lat: rows.map(({ lat }) => lat),
      lon: rows.map(({ lon }) => lon),
      needs_position: rows.map(({ needsPosition }) => Number(needsPosition)),
      needs_password: rows.map(({ needsPassword }) => Number(needsPassword)),
    };
  },
});

export const replay = define({
  name: "replay",
  doc: "Opens a recording as a stream that stands in for the device: the same calls give the same rows, and what is " +
    "sent is ignored. It plays at once, or `pace:` times as fast as it was recorded.",
  example: `${exampleStream("nmea", ', record: "session.rec"')}let live = receive(rx, nmea, count: 4)\nclose(rx)\n` +
    'receive(replay("session.rec"), nmea, count: 4).type',
  params: { path: want.text, pace: want.number("").optional().named() },
  type: STREAM_TYPE,
  run: ({ path, pace }, call) => {
    call.host.fileRead?.(call.path(path));
    return open({ kind: "replay", path: call.path(path), pace }, call);
  },
});
