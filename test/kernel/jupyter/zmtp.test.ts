// The bytes here are spelt out from the grammar in the ZMTP specification. kernel.test.ts has libzmq as the peer.
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { ZmtpSocket } from "../../../kernel/jupyter/zmtp.ts";
import { folderWith } from "../../support/command.ts";

const greeting = (mechanism = "NULL") => "\xff\0\0\0\0\0\0\0\x01\x7f\x03\x00" + mechanism.padEnd(52, "\0");
const ready = (type: string, name = "Socket-Type") =>
  `\x04${String.fromCharCode(22 + type.length)}\x05READY\x0b${name}\0\0\0${String.fromCharCode(type.length)}${type}`;
const HANDSHAKE = greeting() + ready("ROUTER");

async function echoPeer() {
  const path = folderWith().file("socket");
  const server = new ZmtpSocket("ROUTER", (frames, peer) => peer.send(frames));
  await server.bind({ path });
  const socket = connect(path);
  const peer = {
    received: "",
    ended: once(socket, "end"),
    send: (text: string) => socket.write(Buffer.from(text, "latin1")),
  };
  socket.on("data", (chunk) => peer.received += chunk.toString("latin1"));
  onTestFinished(() => {
    socket.destroy();
    server.close();
  });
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

test.for([
  ["another protocol", "GET / HTTP/1.1\r\n".padEnd(64), greeting()],
  ["another mechanism", greeting("CURVE"), greeting()],
  [
    "a socket of the wrong type",
    greeting() + ready("PUB"),
    HANDSHAKE + "\x04\x1f\x05ERROR\x18incompatible socket type",
  ],
  ["a message before READY", greeting() + "\x00\x01a", HANDSHAKE],
  ["a reserved flag", greeting() + ready("DEALER") + "\x08\x01a", HANDSHAKE],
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
