// The bytes here are spelt out from the grammar in the ZMTP specification. kernel.test.ts has libzmq as the peer.
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { ZmtpSocket } from "../../../kernel/jupyter/zmtp.ts";
import { folderWith } from "../../support/command.ts";

const greeting = (mechanism = "NULL") => "\xff\0\0\0\0\0\0\0\0\x7f\x03\x00" + mechanism.padEnd(52, "\0");
const ready = (type: string, name = "Socket-Type") =>
  `\x04${String.fromCharCode(22 + type.length)}\x05READY\x0b${name}\0\0\0${String.fromCharCode(type.length)}${type}`;
const HANDSHAKE = greeting() + ready("ROUTER");

const single = (body: string) => `\0${String.fromCharCode(body.length)}${body}`;
const PING = "\x04\x07\x04PING\0\0", PONG = "\x04\x05\x04PONG";

async function bound(server: ZmtpSocket) {
  const path = folderWith().file("socket");
  await server.bind({ path });
  onTestFinished(() => void server.close());
  return path;
}

async function echoPeer() {
  return peerAt(await bound(new ZmtpSocket("ROUTER", (frames, peer) => peer.send(frames))));
}

function peerAt(path: string) {
  const socket = connect(path);
  const peer = {
    socket,
    /** Sends the text, and gives all that came before the server had dealt with it. */
    async exchange(text = "") {
      peer.send(text + PING);
      await expect.poll(() => peer.received.endsWith(PONG), { interval: 5, timeout: 20_000 }).toBe(true);
      const before = peer.received.slice(0, -PONG.length);
      peer.received = "";
      return before;
    },
    received: "",
    ended: once(socket, "end"),
    send: (text: string) => socket.write(Buffer.from(text, "latin1")),
  };
  socket.on("data", (chunk) => peer.received += chunk.toString("latin1"));
  onTestFinished(() => void socket.destroy());
  return peer;
}

test("short, empty and long frames come back whole, though they arrive a byte at a time", async () => {
  const peer = await echoPeer();
  const message = `\x01\xff${"a".repeat(255)}\x01\x00\x02\0\0\0\0\0\0\x01\x00${"b".repeat(256)}`;
  for (const [i, byte] of [...greeting() + ready("DEALER", "socket-TYPE") + message].entries()) {
    peer.send(byte);
    if (i % 7 === 0) await sleep(0);
  }
  await expect.poll(() => peer.received).toBe(HANDSHAKE + message);
});

test("a PING is answered with its context", async () => {
  const peer = await echoPeer();
  peer.send(greeting() + ready("DEALER") + "\x04\x09\x04PING\0\x0ahi");
  await expect.poll(() => peer.received).toBe(HANDSHAKE + "\x04\x07\x04PONGhi");
});

test("a peer need not give its socket type", async () => {
  const peer = await echoPeer();
  expect(await peer.exchange(greeting() + "\x04\x06\x05READY" + single("a"))).toBe(HANDSHAKE + single("a"));
});

test("a subscriber gets, once, the topics that start with a prefix that it has asked for more often than cancelled", async () => {
  const server = new ZmtpSocket("PUB"), peer = peerAt(await bound(server));
  async function heardAfter(...requests: string[]) {
    await peer.exchange(requests.map(single).join(""));
    for (const topic of ["status", "stream", "s"]) server.publish([Buffer.from(topic)]);
    return (await peer.exchange()).match(/[a-z]+/g) ?? [];
  }
  await peer.exchange(greeting() + ready("SUB"));
  expect(await heardAfter()).toEqual([]);
  expect(await heardAfter("\x01sta", "\x01sta", "\x02str")).toEqual(["status"]);
  expect(await heardAfter("\x01")).toEqual(["status", "stream", "s"]);
  expect(await heardAfter("\0", "\0sta", "\0unknown")).toEqual(["status"]);
  expect(await heardAfter("\0sta")).toEqual([]);
});

test("a stalled subscriber misses whole messages, holds up nobody, and hears again once it has caught up", async () => {
  const warning = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  const server = new ZmtpSocket("PUB", undefined, 2 ** 18), path = await bound(server);
  const [stalled, lively] = [peerAt(path), peerAt(path)];
  for (const peer of [stalled, lively]) await peer.exchange(greeting() + ready("SUB") + single("\x01"));
  const body = "a".repeat(2 ** 17), message = `\x01\x01t\x02\0\0\0\0\0\x02\0\0${body}`, count = 40;
  stalled.socket.pause();
  for (let i = 0; i < count; i++) {
    server.publish([Buffer.from("t"), Buffer.from(body)]);
    expect(await lively.exchange() === message).toBe(true);
  }
  stalled.socket.resume();
  const gaps = (await stalled.exchange()).split(message);
  expect([gaps.join("").length, gaps.length > 1, gaps.length < count / 2]).toEqual([0, true, true]);
  expect(warning).toHaveBeenCalledOnce();
  server.publish([Buffer.from("again")]);
  expect(await stalled.exchange()).toBe(single("again"));
});

test("a reply follows a client that has reconnected under its identity, and reaches no other", async () => {
  const replies: (() => void)[] = [];
  const path = await bound(new ZmtpSocket("ROUTER", (frames, peer) => replies.push(() => peer.send(frames))));
  const named = (letter: string) => `\x04\x2a${ready("DEALER").slice(2)}\x08Identity\0\0\0\x01${letter}`;
  for (const [metadata, request] of [[named("A"), "mine"], [ready("DEALER"), "nameless"]]) {
    const lost = peerAt(path);
    await lost.exchange(greeting() + metadata + single(request));
    lost.socket.end();
    await lost.ended;
  }
  const peers = [named("A"), named("B"), ready("DEALER")].map((metadata) => ({ metadata, peer: peerAt(path) }));
  for (const { metadata, peer } of peers) await peer.exchange(greeting() + metadata);
  for (const reply of replies) reply();
  expect(await Promise.all(peers.map(({ peer }) => peer.exchange()))).toEqual([single("mine"), "", ""]);
});

test.for([
  ["another protocol", "GET / HTTP/1.1\r\n".padEnd(64), greeting()],
  ["another mechanism", greeting("CURVE"), greeting()],
  [
    "a socket of the wrong type",
    greeting() + ready("PUB"),
    HANDSHAKE + "\x04\x1f\x05ERROR\x18incompatible-socket-type",
  ],
  ["a message before READY", greeting() + "\x00\x01a", HANDSHAKE],
  ["a reserved flag", greeting() + ready("DEALER") + "\x08\x01a", HANDSHAKE],
  ["a command with more to follow", greeting() + ready("DEALER") + "\x05\x07\x04PING\0\0", HANDSHAKE],
  ["a frame of a terabyte", greeting() + ready("DEALER") + "\x02\0\0\x01\0\0\0\0\0", HANDSHAKE],
])("%s ends the connection", async ([_name, sent, answer]) => {
  const peer = await echoPeer();
  peer.send(sent);
  await peer.ended;
  expect(peer.received).toBe(answer);
});

test("a socket file that a killed process left is replaced, and any other file is not", async () => {
  const folder = folderWith({ notes: "mine" }), path = folder.file("socket");
  folder.run([
    Deno.execPath(),
    "eval",
    'Deno.listen({ transport: "unix", path: "socket" }); Deno.kill(Deno.pid, "SIGKILL")',
  ]);
  expect(Deno.statSync(path).isSocket).toBe(true);
  const server = new ZmtpSocket("PUB");
  await server.bind({ path });
  await server.close();
  await expect(new ZmtpSocket("PUB").bind({ path: folder.file("notes") })).rejects.toThrow();
  expect(folder.read("notes")).toBe("mine");
});
