import { execFileSync } from "node:child_process";
import dgram from "node:dgram";
import fs from "node:fs";
import net from "node:net";
import { join } from "node:path";
import tls from "node:tls";
import { describe, expect, test, type TestContext } from "vitest";
import { reportFilter } from "../../../stdlib/devices/gpsd.ts";
import { type Address, Device, fetchSourceTable, parseRecording, serialPorts } from "../../../stdlib/devices/mod.ts";
import { ResponseReader } from "../../../stdlib/devices/ntrip-response.ts";
import { request } from "../../../stdlib/devices/request.ts";
import { openingError } from "../../../stdlib/devices/serial.ts";
import { frameSentence } from "../../../stdlib/formats/nmea/mod.ts";
import { UNMONITORED } from "../../../stdlib/monitor.ts";
import { eventually, freePort, headings, pause, plugIn, scratchFolder, serve, start } from "../../support/devices.ts";
import { ROOT, tool } from "../../support/outside.ts";

const host = "127.0.0.1";
const ascii = (text: string) => new TextEncoder().encode(text);
const latin1 = (bytes: Uint8Array) => Buffer.from(bytes).toString("latin1");
const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => byte);

async function open(context: TestContext, address: Address) {
  const device = await Device.open(address);
  context.onTestFinished(() => device.close());
  return device;
}

/** The next `length` bytes or more, with each gap as "|". */
async function hear(device: Device, length: number) {
  let heard = "";
  for (const began = Date.now(); heard.length < length && Date.now() - began < 20_000;) {
    const { arrivals, ending } = await device.take(Infinity, UNMONITORED);
    for (const arrival of arrivals) heard += arrival.kind === "data" ? latin1(arrival.bytes) : "|";
    if (ending) break;
  }
  return heard;
}

describe("serial", () => {
  test("every byte passes both ways unchanged, and the settings reach the port", async (context) => {
    const cable = await plugIn(context);
    const settings = { baud: 921600, parity: "odd", stopBits: 2, flow: "hardware" } as const;
    const device = await open(context, { kind: "serial", path: cable.path, ...settings });
    cable.say(EVERY_BYTE);
    await device.send(EVERY_BYTE);
    expect(await hear(device, 256)).toBe(latin1(EVERY_BYTE));
    await eventually(() => expect(cable.heard).toBe(latin1(EVERY_BYTE)));
    const words = execFileSync("stty", ["-F", cable.path, "-a"], { encoding: "utf8" }).split(/\s+/);
    expect(words).toEqual(expect.arrayContaining(["921600", "parodd", "cstopb", "crtscts", "-ixon"]));
  });

  test("a port's name never meets a shell", async (context) => {
    const [cable, folder] = [await plugIn(context), scratchFolder(context)];
    const path = join(folder, "a b;$(echo c)'");
    fs.symlinkSync(cable.path, path);
    const device = await open(context, { kind: "serial", path, baud: 9600 });
    cable.say("ok");
    expect(await hear(device, 2)).toBe("ok");
  });

  test("each failure to open names its cause", async (context) => {
    const [{ path }, folder] = [await plugIn(context), scratchFolder(context)];
    const serial = (path: string, baud = 9600) => open(context, { kind: "serial", path, baud });
    await expect(serial(join(folder, "none"))).rejects.toThrow(/there is no serial port/);
    await expect(serial(folder)).rejects.toThrow(/is not a serial port/);
    await expect(serial(path, 12345)).rejects.toThrow(/cannot be set to 12345 baud/);
    const first = await serial(path);
    await expect(serial(path)).rejects.toThrow(/is busy/);
    await first.close();
    await serial(path);
    expect(openingError(path, Object.assign(new Error(), { code: "EACCES" })).hint).toMatch(/dialout/);
  });

  test("a cable that is plugged in again leaves a marked gap", async (context) => {
    const cable = await plugIn(context);
    const device = await open(context, { kind: "serial", path: cable.path, baud: 9600, reconnect: true });
    cable.say("a");
    expect(await hear(device, 1)).toBe("a");
    await cable.unplug();
    const again = await plugIn(context, cable.path);
    await eventually(() => device.send(ascii("?")));
    again.say("b");
    expect(await hear(device, 2)).toBe("|b");
  });

  test("the list of ports leaves out consoles and spare ones, and names USB adapters", (context) => {
    const root = scratchFolder(context);
    const files = { "usb/product": "GNSS receiver\n", "usb/manufacturer": "Acme\n", "usb/1.0/x": "" };
    const terminals = { "ttyS1/type": "0", "ttyS1/device/x": "", "tty1/x": "", "ttyACM0/x": "" };
    for (const [folder, entries] of [["", files], ["sys/class/tty", terminals]] as const) {
      for (const [path, text] of Object.entries(entries)) {
        fs.mkdirSync(join(root, folder, path, ".."), { recursive: true });
        fs.writeFileSync(join(root, folder, path), text);
      }
    }
    fs.symlinkSync(join(root, "usb/1.0"), join(root, "sys/class/tty/ttyACM0/device"));
    expect(serialPorts(root)).toEqual([{ path: "/dev/ttyACM0", description: "Acme GNSS receiver" }]);
  });
});

describe("network", () => {
  test("TCP hears RTKLIB's server", async (context) => {
    const port = freePort();
    const peer = start(context, "str2str", ["-out", `tcpsvr://:${port}`]);
    const device = await eventually(() => open(context, { kind: "tcp", host, port }));
    await pause(200);
    peer.stdin!.write(EVERY_BYTE);
    expect(await hear(device, 256)).toBe(latin1(EVERY_BYTE));
  });

  test("a refused connection says so, and a URL with a password is not repeated", async () => {
    await expect(Device.open({ kind: "tcp", host, port: freePort() })).rejects.toThrow(/was refused/);
    await expect(Device.open({ kind: "tcp", host: `me:secret@${host}`, port: freePort() }))
      .rejects.toThrow(/^the host must be a bare name or address$/);
  });

  test("UDP answers the latest sender, and a second listener finds the port busy", async (context) => {
    const device = await open(context, { kind: "udp", port: 0 });
    await expect(device.send(ascii("?"))).rejects.toThrow(/nobody to send to/);
    const peer = dgram.createSocket("udp4");
    context.onTestFinished(() => void peer.close());
    const answer = new Promise((resolve) => peer.on("message", (bytes) => resolve(latin1(bytes))));
    peer.bind(0, host, () => peer.send("ping", device.port, host));
    expect(await hear(device, 4)).toBe("ping");
    await device.send(ascii("pong"));
    expect(await answer).toBe("pong");
    await expect(Device.open({ kind: "udp", port: device.port! })).rejects.toThrow(/is busy/);
  });

  test("a UBX reset that goes unanswered is not blamed on the link", async (context) => {
    const device = await open(context, { kind: "tcp", host, port: await serve(context, () => {}) });
    const hotStart = Uint8Array.fromHex("b56206040400000002001068");
    await expect(request(device, hotStart, { timeout: 0.05 })).rejects.toMatchObject({
      hint: expect.stringContaining("use send for a reset"),
    });
  });

  test("a real gpsd passes on a receiver's sentences and none of its own reports", async (context) => {
    const sentences = frameSentence("GPRMC,120000,A,4807.038,N,01131.000,E,3.0,90.0,010124,,,A");
    const source = await serve(context, (socket) => {
      const timer = setInterval(() => socket.write(sentences), 20);
      socket.on("close", () => clearInterval(timer));
    });
    const port = freePort();
    start(context, "gpsd", ["-N", "-b", "-S", String(port), `tcp://${host}:${source}`]);
    const device = await eventually(() => open(context, { kind: "gpsd", host, port }));
    expect((await hear(device, 3 * sentences.length)).slice(0, 3 * sentences.length)).toBe(sentences.repeat(3));
  });

  test("gpsd's reports are found however they are cut", () => {
    const [reports, data]: string[][] = [[], []];
    const push = reportFilter((text) => reports.push(text), (bytes) => data.push(latin1(bytes)));
    for (const byte of ascii('{"class":"A"}\r\n$GP{,\r\n{"class":"B"}\r\n{x')) push(Uint8Array.of(byte));
    expect([reports.length, data.join("")]).toEqual([2, "$GP{,\r\n{x"]);
  });
});

describe("NTRIP", () => {
  const body = "\xd3\x00\r\n5\r\nServer: x\r\n\r\n0\r\n";
  const chunked = `3\r\n${body.slice(0, 3)}\r\n${(body.length - 3).toString(16)};x=y\r\n${body.slice(3)}\r\n0\r\n\r\n`;
  test.for([
    `ICY 200 OK\r\n${body}`,
    `ICY 200 OK\r\n\r\n${body}`,
    `ICY 200 OK\r\nServer: a\r\nDate: b\r\n\r\n${body}`,
    `HTTP/1.1 200 OK\r\nContent-Type: gnss/data\r\n\r\n${body}`,
    `HTTP/1.1 200 OK\r\nTransfer-Encoding: Chunked\r\n\r\n${chunked}`,
  ])("answer %# gives the same bytes in pieces of any size", (answer) => {
    for (const size of [1, 2, 7, 1000]) {
      let heard = "";
      const reader = new ResponseReader(() => {}, (bytes) => heard += latin1(bytes));
      for (let at = 0; at < answer.length; at += size) reader.push(Buffer.from(answer.slice(at, at + size), "latin1"));
      expect(heard).toBe(body);
    }
  });

  test.for([1, 2])(
    "RTKLIB's caster serves a version %d client, and refuses a wrong password",
    async (version, context) => {
      const port = freePort();
      const peer = start(context, "str2str", ["-out", `ntripc://me:secret@:${port}/BASE:Roof;RTCM 3.3`]);
      const address = {
        kind: "ntrip",
        host,
        port,
        mountpoint: "BASE",
        user: "me",
        password: "secret",
        version,
      } as const;
      const device = await eventually(() => open(context, address));
      peer.stdin!.write(EVERY_BYTE);
      expect(await hear(device, 256)).toBe(latin1(EVERY_BYTE));
      await expect(Device.open({ ...address, password: "guess" })).rejects.toThrow(
        /refused the user name or password$/,
      );
      await expect(Device.open({ ...address, mountpoint: "NONE" })).rejects.toThrow(/has no mountpoint "NONE"/);
      expect(await fetchSourceTable(address)).toMatchObject([{
        mountpoint: "BASE",
        place: "Roof",
        format: "RTCM 3.3",
      }]);
    },
  );

  test("a source table may quote a semicolon, and list several ways to authenticate", async (context) => {
    const records = ["B,D", "N,B", "N", "D"].map((methods) =>
      `STR;A;Roof";" north;RTCM 3.3;1005(10);2;GPS;Own;DEU;45.00;-90.00;1;0;Own;none;${methods};N;500;\r\n`
    );
    const answer = `SOURCETABLE 200 OK\r\n\r\n${records.join("")}ENDSOURCETABLE\r\n`;
    const port = await serve(context, (socket) => socket.once("data", () => socket.write(answer)));
    const table = await fetchSourceTable({ host, port });
    expect(table[0]).toMatchObject({ place: "Roof; north", lat: Math.PI / 4, lon: -Math.PI / 2, needsPosition: true });
    expect(table.map(({ needsPassword }) => needsPassword)).toEqual([true, false, false, true]);
  });

  test("a mountpoint cannot add a header, and the password stays out of the recording", async (context) => {
    let request = "";
    const port = await serve(context, (socket) =>
      socket.once("data", (bytes) => {
        request = latin1(bytes as Buffer);
        socket.write("ICY 200 OK\r\n\xd3", "latin1");
      }));
    const record = join(scratchFolder(context), "a.rec");
    const address = { host, port, mountpoint: "A B\r\nX: y", user: "me", password: "secret", record };
    await hear(await open(context, { kind: "ntrip", ...address }), 1);
    expect(request).toMatch(/^GET \/A%20B%0D%0AX%3A%20y HTTP\/1.1\r\n/);
    expect(request).toContain(`Authorization: Basic ${btoa("me:secret")}\r\n`);
    expect(fs.readFileSync(record, "latin1")).not.toMatch(new RegExp(`secret|${btoa("me:secret")}`));
  });

  test("TLS works with a trusted certificate, and not without", async (context) => {
    const [key, cert] = ["key", "cert"].map((name) => join(scratchFolder(context), name));
    execFileSync(tool(context, "openssl"), [
      ..."req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=caster".split(" "),
      ...["-addext", `subjectAltName=IP:${host}`, "-addext", "basicConstraints=CA:FALSE", "-keyout", key, "-out", cert],
    ], { stdio: "ignore" });
    const certificate = fs.readFileSync(cert, "utf8");
    const port = await serve(
      context,
      (socket) => socket.once("data", () => socket.write("HTTP/1.1 200 OK\r\n\r\nsafe")),
      (talk) => tls.createServer({ key: fs.readFileSync(key), cert: certificate }, talk),
    );
    const address = { kind: "ntrip", host, port, mountpoint: "A", tls: true } as const;
    expect(await hear(await open(context, { ...address, certificate }), 4)).toBe("safe");
    await expect(Device.open(address)).rejects.toThrow(/no secure connection/);
  });

  test("a server that is no caster is told apart", async (context) => {
    const port = await serve(context, (socket) => socket.write(headings(0, 2)));
    await expect(Device.open({ kind: "ntrip", host, port, mountpoint: "A" })).rejects.toThrow(/not answer as an NTRIP/);
  });
});

describe("keeping bytes", () => {
  test("forwarding goes on while this thread is busy", async (context) => {
    const [from, to] = [await plugIn(context), join(scratchFolder(context), "out")];
    const port = freePort();
    start(context, "socat", ["-u", `tcp-listen:${port},bind=${host}`, `create:${to}`]);
    const target = await eventually(() => open(context, { kind: "tcp", host, port }));
    await (await open(context, { kind: "serial", path: from.path, baud: 9600 })).forward(target);
    from.say("corrections");
    const arrived = () => fs.existsSync(to) && fs.readFileSync(to, "utf8") === "corrections";
    for (const began = Date.now(); !arrived() && Date.now() - began < 20_000;);
    expect(arrived()).toBe(true);
  });

  test("past the limit the oldest bytes go, the loss is counted, and the recording has them all", async (context) => {
    const sockets: net.Socket[] = [];
    const port = await serve(context, (socket) => sockets.push(socket));
    const record = join(scratchFolder(context), "a.rec");
    const device = await open(context, { kind: "tcp", host, port, buffer: 10, record });
    for (const word of ["first", "other", "third"]) {
      await eventually(() => void sockets[0].write(word));
      await eventually(() => fs.readFileSync(record, "latin1").includes(word));
    }
    const { arrivals } = await device.take(Infinity, UNMONITORED);
    expect(arrivals.map((one) => one.kind === "gap" ? one.message : latin1(one.bytes)))
      .toEqual([expect.stringMatching(/^5 bytes were lost/), "other", "third"]);
  });

  test("a process killed while recording leaves a file that replays, wherever it is cut", async (context) => {
    const port = await serve(context, (socket) => {
      let count = 0;
      const timer = setInterval(() => socket.write(headings(count++, 1)), 5);
      socket.on("close", () => clearInterval(timer));
    });
    const path = join(scratchFolder(context), "a.rec");
    const program = `import { Device } from ${JSON.stringify(join(ROOT, "stdlib/devices/mod.ts"))};
      await Device.open(${JSON.stringify({ kind: "tcp", host, port, record: path })});`;
    const child = start(context, Deno.execPath(), ["eval", program]);
    await eventually(() => fs.statSync(path).size > 600);
    await new Promise((resolve) => child.once("exit", resolve).kill("SIGKILL"));
    const heard = await hear(await open(context, { kind: "replay", path }), Infinity);
    expect(heard.length > 100 && headings(0, 5000).startsWith(heard)).toBe(true);

    const file = fs.readFileSync(path);
    const { chunks } = parseRecording(file);
    let whole = 0;
    for (let length = 12; length < 600; length++) {
      const cut = parseRecording(file.subarray(0, length));
      if (length > 12 && !cut.damage) whole++;
      expect(cut.chunks).toEqual(chunks.slice(0, whole));
    }
    expect(parseRecording(file.fill(0, 300, 310)).damage).toMatch(/at byte/);
    expect(() => parseRecording(file.fill(2, 11, 12))).toThrow(/version 2/);
  });

  test("a recording has the documented layout, and does not replace an earlier one", async (context) => {
    const port = await serve(context, (socket) => socket.pipe(socket));
    const folder = scratchFolder(context);
    fs.writeFileSync(join(folder, "a.rec"), "earlier");
    const device = await open(context, { kind: "tcp", host, port, record: join(folder, "a.rec") });
    await device.send(ascii("hi"));
    await hear(device, 2);
    await device.close();
    const file = fs.readFileSync(join(folder, "a.rec"));
    const chunks = [];
    for (let at = 12; at < file.length; at += 17 + file.readUInt32LE(at + 1)) {
      chunks.push([file[at], file.toString("utf8", at + 13, at + 13 + file.readUInt32LE(at + 1))]);
    }
    expect(file.toString("latin1", 0, 12)).toBe("PELORUS-REC\x01");
    expect(chunks).toEqual([[0, expect.stringContaining(`"device":"${host}:${port}"`)], [2, "hi"], [1, "hi"], [
      5,
      expect.any(String),
    ]]);
    expect(fs.readFileSync(join(folder, "a.1.rec"), "utf8")).toBe("earlier");
  });
});
