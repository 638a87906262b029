import fs from "node:fs";
import type net from "node:net";
import { join } from "node:path";
import { describe, expect, test, type TestContext } from "vitest";
import type { Host } from "../../../dsl/runtime/host.ts";
import type { Value } from "../../../dsl/runtime/value.ts";
import { eventually, freePort, headings, pause, plugIn, scratchFolder, serve, start } from "../../support/devices.ts";
import { rejection, session } from "../../support/language.ts";
import { ROOT, shared } from "../../support/outside.ts";

const PATH = `let k = range(200)
let path = table(t: utc("2024-03-01T12:00:00") + k * 1 s, pos: geodetic(50 deg + k * 1e-4 deg, 7 deg, 100 m + k * 1 m))
`;

/** A session in a folder of its own, closed with the test. */
function notebook(context: TestContext, host?: Partial<Host>) {
  const folder = scratchFolder(context), { interpreter, cell } = session({ folder, host });
  context.onTestFinished(() => interpreter.close());
  async function ok(source: string) {
    const result = await cell(source);
    expect(result.status, result.error).toBe("done");
    return result;
  }
  async function fails(source: string) {
    const { status, error } = await cell(source);
    expect(status, error).toBe("failed");
    return error;
  }
  const numbers = async (source: string) => [...((await ok(source)).shown.at(-1) as { data: Float64Array }).data];
  const degrees = async (log: string) =>
    (await numbers(`${log}.hdt.heading`)).map((x) => Math.round(x * 180 / Math.PI));
  return { folder, interpreter, cell, ok, fails, numbers, degrees };
}

const upTo = (count: number) => Array.from({ length: count }, (_, k) => k);
const connect = (port: number, options = "") => `let rx = tcp("127.0.0.1", port: ${port}${options})\n`;

describe("receiving", () => {
  test("count, duration and until lose nothing between them, not even a message that is half there", async (context) => {
    const cable = await plugIn(context), { ok, degrees } = notebook(context), all = headings(0, 9);
    await ok(`let rx = serial('${cable.path}', baud: 115200)`);
    cable.say(all.slice(0, headings(0, 5).length + 6));
    expect(await degrees("receive(rx, nmea, count: 2)")).toEqual([0, 1]);
    expect(await degrees("receive(rx, nmea, duration: 0.1 s)")).toEqual([2, 3, 4]);
    cable.say(all.slice(headings(0, 5).length + 6));
    expect(await degrees("receive(rx, nmea, until: fn(log) = any(log.hdt.heading > 6.5 deg))")).toEqual([5, 6, 7]);
    expect(await degrees("receive(rx, nmea, count: 1)")).toEqual([8]);
  });

  test("bytes that come one at a time, starting mid-message, give a user's format the rows of a file", async (context) => {
    const bytes = [0x7b, 0xd1, ...[1, 0xaa, 3].flatMap((x) => [0xaa, 0, x, 0xaa ^ x])];
    const port = await serve(context, async (socket) => {
      for (const byte of bytes) await pause(3).then(() => socket.write(Uint8Array.of(byte)));
      socket.end();
    });
    const { folder, ok } = notebook(context);
    fs.writeFileSync(join(folder, "a.bin"), Uint8Array.from(bytes));
    await ok(`decode pair big_endian { sync 0xAA, level: i16, checksum xor8 }
      ${connect(port, ', record: "a.rec"')}let log = receive(rx, pair)
      assert log.level == read("a.bin", pair).level and count(log) == 3 and report(log).skipped_bytes == 2
      assert log.level == read("a.rec", pair).level`);
  });

  test("an interrupt ends the cell, and the rows so far, earlier names and the stream survive", async (context) => {
    const sockets: net.Socket[] = [];
    let [stop, messages] = [false, 0];
    const port = await serve(context, (socket) => sockets.push(socket) && socket.write(headings(0, 3)));
    const { cell, ok, degrees } = notebook(context, { interrupted: () => stop, progress: (done) => messages = done });
    await ok(`${connect(port)}let before = 1`);
    const waiting = cell("let log = receive(rx, nmea, duration: 1 h)");
    await eventually(() => messages === 3);
    stop = true;
    expect((await waiting).status).toBe("interrupted");
    stop = false;
    expect(await degrees("assert before == 1\nreceived(rx)")).toEqual([0, 1, 2]);
    sockets[0].write(headings(3, 1));
    expect(await degrees("receive(rx, nmea, count: 1)")).toEqual([3]);
  });

  test("counts and a plot are replaced in place while it waits", async (context) => {
    const shown: [string | undefined, Value][] = [];
    const { ok } = notebook(context, { show: (value, id) => void shown.push([id, value]) });
    await ok(`${PATH}let sim = simulate_receiver(path, nmea, pace: 20)
      let log = receive(tcp("127.0.0.1", port: sim.port), nmea, count: 40, plot: fn(log) = plot(fixes(log)))`);
    expect([shown.length > 1, new Set(shown.map(([id]) => id)).size]).toEqual([true, 1]);
    expect(shown.at(-1)![1]).toMatchObject({
      items: [{ data: ["received 40 nmea messages"] }, { type: { name: "a plot" } }],
    });
  });

  test("a fresh receive passes over what was waiting", async (context) => {
    const cable = await plugIn(context);
    let onWaiting = () => {};
    const { ok, degrees } = notebook(context, { progress: () => onWaiting() });
    await ok(`let rx = serial('${cable.path}', baud: 9600)`);
    cable.say(headings(0, 2));
    expect(await degrees("receive(rx, nmea, count: 1)")).toEqual([0]);
    onWaiting = () => cable.say(headings(7, 1));
    expect(await degrees("receive(rx, nmea, count: 1, fresh: true)")).toEqual([7]);
  });

  test("without keeping rows it still counts every message and all damage", async (context) => {
    const port = await serve(context, (socket) => socket.end(`${headings(0, 360).repeat(150)}junk${headings(0, 1)}`));
    const { notices } = await notebook(context).ok(`${connect(port)}let log = receive(rx, nmea, keep: false)
      assert count(log) == 0 and report(log).messages == 54001 and report(log).skipped_bytes == 4`);
    expect(notices.join()).toMatch(/skipped_bytes 4/);
  });
});

describe("faults", () => {
  test("silence, a wrong baud rate and too few messages are told apart", async (context) => {
    const cable = await plugIn(context), { ok, fails, degrees } = notebook(context);
    await ok(`let rx = serial('${cable.path}', baud: 9600, record: "a.rec")`);
    expect(await fails("receive(rx, nmea, count: 1, timeout: 0.05 s)")).toMatch(/is silent: nothing arrived in 0.05 s/);
    cable.say(new Uint8Array(40).fill(0xf8));
    await eventually(async () =>
      expect(await fails("receive(rx, nmea, duration: 0.05 s)")).toMatch(
        /40 bytes but no valid nmea[^]*baud rate, 9600/,
      )
    );
    cable.say(headings(0, 2));
    expect(await fails("receive(rx, nmea, count: 5, timeout: 1 s)")).toMatch(
      /timed out after 1 s with 2 of 5[^]*received\(/,
    );
    expect(await degrees("received(rx)")).toEqual([0, 1]);
  });

  test("an unplugged cable is named, and what came before it is kept", async (context) => {
    const cable = await plugIn(context), { folder, ok, fails, degrees } = notebook(context);
    await ok(`let rx = serial('${cable.path}', baud: 9600, record: "a.rec")`);
    cable.say(headings(0, 3));
    await eventually(() => fs.readFileSync(join(folder, "a.rec"), "latin1").includes(headings(2, 1)));
    await cable.unplug();
    expect(await fails("receive(rx, nmea, duration: 1 h)")).toMatch(/cable was unplugged/);
    expect(await degrees("received(rx)")).toEqual([0, 1, 2]);
    expect(await fails('send(rx, "x")')).toMatch(/nothing can be sent/);
  });

  test("a reconnection marks its gap, live and in the recording, and halves are not joined across it", async (context) => {
    const pieces = [headings(0, 2).slice(0, -8), headings(1, 2).slice(headings(1, 1).length - 8)];
    const port = await serve(
      context,
      (socket) => pieces.length > 1 ? socket.end(pieces.shift()!) : socket.write(pieces[0]),
    );
    const { ok, degrees } = notebook(context);
    const { notices } = await ok(
      `${connect(port, ', reconnect: true, record: "a.rec"')}let log = receive(rx, nmea, count: 2)
      assert report(log).gaps == 1 and report(read("a.rec")).gaps == 1`,
    );
    expect([await degrees("log"), notices.join()]).toEqual([
      [0, 2],
      expect.stringMatching(/closed the connection; there is a gap/),
    ]);
  });

  test("a port is closed when its name is bound again, by close, and at shutdown, and never opened by a check", async (context) => {
    let [opened, closed] = [0, 0];
    const port = await serve(context, (socket) => opened++ >= 0 && socket.resume().on("close", () => closed++));
    const cable = await plugIn(context), { interpreter, cell, ok, fails } = notebook(context);
    await interpreter.check({ name: "a.pel", text: connect(port) });
    expect((await cell(`${connect(port)}1 m + 1 s`)).status).toBe("rejected");
    for (const _ of [1, 2]) await ok(`${connect(port)}let tty = serial('${cable.path}', baud: 9600)`);
    await eventually(() => expect([opened, closed]).toEqual([2, 1]));
    expect(await fails("close(rx)\nclose(rx)\nreceive(rx, nmea)")).toMatch(/is closed/);
    await ok(connect(port));
    await interpreter.close();
    await eventually(() => expect([opened, closed]).toEqual([3, 3]));
  });

  test("mistakes in a call are refused before anything opens", async () => {
    const rx = 'let rx = replay("none.rec")\n';
    expect(await rejection(`${rx}receive(rx, nmea, duration: 30)`)).toMatch(/duration/);
    expect(await rejection(`${rx}receive(rx, nmea, until: fn(log) = log.gga.quality == 4)`)).toMatch(/any\(…\)/);
    expect(await rejection(`${rx}receive(rx, nmea, count: 1).gga.msl + 1 s`)).toMatch(/length/);
  });
});

describe("NTRIP", () => {
  const caster = (port: number, options = "") => `let base = ntrip("127.0.0.1", "A", port: ${port}${options})\n`;

  test("ICY and chunked answers give the same RTCM messages, with no bad checksum", async (context) => {
    const path = shared(context, "data/gnss/rtcm3/msm7_20221213.rtcm3"),
      bytes = fs.readFileSync(path).subarray(0, 30_000);
    const chunks = upTo(30).flatMap((
      k,
    ) => [Buffer.from("3e8\r\n"), bytes.subarray(1000 * k, 1000 * k + 1000), Buffer.from("\r\n")]);
    const answers = [
      Buffer.concat([Buffer.from("ICY 200 OK\r\n"), bytes]),
      Buffer.concat([Buffer.from("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"), ...chunks]),
    ];
    const port = await serve(context, (socket) => socket.once("data", () => socket.write(answers.shift()!)));
    const { ok } = notebook(context);
    for (const version of [1, 2]) {
      await ok(`${caster(port, `, version: ${version}`)}let log = receive(base, rtcm3, count: 60)
        assert log.length == head(read('${path}', rtcm3), 60).length and report(log).bad_checksums == 0`);
    }
  });

  test("a mountpoint that waits for a GGA is named as the cause, and gets one from pos or send", async (context) => {
    let heard = "";
    const port = await serve(context, (socket) =>
      socket.on("data", (bytes) => {
        heard = String(bytes);
        socket.write(heard.includes("GGA") ? headings(0, 1) : "ICY 200 OK\r\n");
      }));
    const { ok, fails } = notebook(context);
    expect(await fails(`${caster(port)}receive(base, nmea, count: 1, timeout: 0.1 s)`)).toMatch(
      /silent until they get a GGA/,
    );
    await ok("send(base, pack({ gga: { lat: 1 deg, lon: 2 deg, quality: 1 } }, nmea))\nreceive(base, nmea, count: 1)");
    await ok(`${caster(port, ", pos: geodetic(50.5 deg, -7.25 deg, msl: 10 m)")}receive(base, nmea, count: 1)`);
    expect(heard).toMatch(/^\$GPGGA,\d{6}.00,5030.0000000,N,00715.0000000,W,1,12,1.0,10.0,M/);
  });

  test("a source table becomes a table with units", async (context) => {
    const records = "CAS;x\r\nSTR;VRS;Bonn;RTCM 3.3;1077(1);2;GPS;NET;DEU;50.73;7.09;1;1;x;none;B;N;9600;\r\n";
    const port = await serve(
      context,
      (socket) => socket.once("data", () => socket.end(`SOURCETABLE 200 OK\r\n\r\n${records}ENDSOURCETABLE\r\n`)),
    );
    await notebook(context).ok(`let offer = mountpoints("127.0.0.1", port: ${port})
      assert offer.mountpoint == ["VRS"] and offer.needs_position and offer.needs_password
      assert offer.lat ~ 50.73 deg within 1e-9 deg`);
  });

  test("a password, from the environment or written out, reaches the caster and no message", async (context) => {
    const requests: string[] = [];
    const port = await serve(
      context,
      (socket) =>
        socket.once(
          "data",
          (bytes) => socket.end(`HTTP/1.1 401 hunter2\r\n\r\n${requests[requests.push(String(bytes)) - 1]}`),
        ),
    );
    Deno.env.set("TEST_CASTER_PASSWORD", "hunter2");
    const { fails } = notebook(context);
    for (const option of ['password_env: "TEST_CASTER_PASSWORD"', 'password: "hunter2"']) {
      const error = await fails(caster(port, `, user: "me", ${option}`));
      expect([error.includes("refused the user name or password"), error.includes("hunter2")]).toEqual([true, false]);
      expect(requests.pop()).toContain(btoa("me:hunter2"));
    }
  });
});

describe("the simulated receiver and replays", () => {
  test.for([["nmea", "1 mm"], ["ubx", "1 cm"]])(
    "%s plays the trajectory, with its velocity",
    async ([format, tolerance], context) => {
      await notebook(context).ok(`${PATH}let sim = simulate_receiver(path, ${format}, pace: 1e4)
      let got = fixes(receive(tcp("127.0.0.1", port: sim.port), ${format}))
      assert got.t == path.t and got.satellites >= 4
      assert got.pos ~ path.pos within ${tolerance}
      assert got.vel ~ [11.123, 0, -1] m/s in ned within 2 mm/s`);
    },
  );

  test("MACM has ranges whose rates are their slopes, and no slips", async (context) => {
    await notebook(context).ok(`${PATH}let sim = simulate_receiver(path, macm, pace: 1e4)
      let log = receive(tcp("127.0.0.1", port: sim.port), macm)
      let one = log.obs |> where(.sid == first(log.obs).sid) |> head(3)
      assert count(log) == 200 and not any(log.obs.slip)
      assert log.obs.pseudorange > 20000 km and log.obs.pseudorange < 26000 km
      assert (one.phase[2] - one.phase[0]) / 2 s ~ one.rate[1] within 0.01 Hz`);
  });

  test("a real gpsd follows the simulated receiver", async (context) => {
    const { ok, numbers } = notebook(context), port = freePort();
    const [source] = await numbers(`${PATH}let sim = simulate_receiver(path, ubx, pace: 20)\nsim.port`);
    start(context, "gpsd", ["-N", "-b", "-S", String(port), `tcp://127.0.0.1:${source}`]);
    await eventually(() => ok(`let rx = gpsd(port: ${port}, raw: true)`));
    await ok(`let got = fixes(receive(rx, ubx, count: 3))
      assert got.pos ~ resample(path, at: got.t).pos within 1 cm`);
  });

  test("a request waits for its ACK, fails on a NAK or no answer, and leaves every message to be received", async (context) => {
    const { ok, fails } = notebook(context);
    await ok(`${PATH}let sim = simulate_receiver(path, ubx, pace: 30)
      let rx = tcp("127.0.0.1", port: sim.port)
      fn set(key, value) = request(rx, pack({ cfg_valset: { items: { key: key, value: value } } }, ubx))
      set(0x30210001, 3000)`);
    expect(await fails("set(0x30210001, 1)")).toMatch(/refused UBX message 0x06 0x8A with a NAK/);
    expect(await fails('request(rx, "hello", ack: "OK", timeout: 0.2 s)')).toMatch(/did not acknowledge the command/);
    await ok(`let log = receive(rx, ubx, until: fn(log) = count(log.ack_nak) > 0)
      assert count(log.ack_ack) == 1 and first(fixes(log)).t == first(path).t
      let later = fixes(receive(rx, ubx, count: 3))
      assert later.t[2] - later.t[1] == 3 s`);
  });

  test("a replay gives each call the rows that the device gave, at once or at a pace", async (context) => {
    const { ok, numbers } = notebook(context);
    const calls = async () => {
      await ok("request(rx, pack({ cfg_valset: { items: { key: 0x30210001, value: 1000 } } }, ubx))");
      const rows = [];
      for (const limit of ["duration: 0.13 s", "count: 7", "duration: 0.21 s"]) {
        rows.push(await numbers(`receive(rx, ubx, ${limit}).nav_pvt.tow`));
        await pause(70);
      }
      return rows;
    };
    await ok(`${PATH}let sim = simulate_receiver(path, ubx, pace: 40)
      let rx = tcp("127.0.0.1", port: sim.port, record: "a.rec")`);
    const live = await calls();
    await ok('let rx = replay("a.rec")');
    expect(await calls()).toEqual(live);
    await ok('let rx = replay("a.rec", pace: 1)');
    const began = performance.now();
    expect(await calls()).toEqual(live);
    expect(performance.now() - began).toBeGreaterThan(130 + 210 + 3 * 70);
    expect((await numbers('read("a.rec").nav_pvt.tow')).slice(0, live.flat().length)).toEqual(live.flat());
  });

  test("the example that configures, logs and checks a receiver runs without one", async (context) => {
    const { printed } = await notebook(context).ok(fs.readFileSync(join(ROOT, "examples/check-receiver.pel"), "utf8"));
    expect(printed.at(-1)).toMatch(/passed/);
  });
});
