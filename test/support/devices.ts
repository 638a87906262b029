// Real peers for device tests: servers on loopback, pseudo-terminals and programs, all ended with the test.
import { type ChildProcess, spawn } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestContext } from "vitest";
import { frameSentence } from "../../stdlib/formats/nmea/mod.ts";
import { tool } from "./outside.ts";

export const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** Waits until `check` stops throwing and gives something other than false. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  for (let tries = 0;; tries++) {
    try {
      const result = await check();
      if (result !== false) return result;
      if (tries > 1000) throw new Error(`never true: ${check}`);
    } catch (error) {
      if (tries > 1000) throw error;
    }
    await pause(20);
  }
}

export function scratchFolder(context: TestContext): string {
  const folder = fs.mkdtempSync(join(tmpdir(), "pelorus-"));
  context.onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Headings of `from` degrees and up, one to a sentence, so that a lost or repeated one shows. */
export function headings(from: number, count: number): string {
  return Array.from({ length: count }, (_, k) => frameSentence(`HEHDT,${(from + k) % 360},T`)).join("");
}

/** Serves on a free loopback port, and gives the port. */
export async function serve(
  context: TestContext,
  talk: (socket: net.Socket) => void,
  create: (talk: (socket: net.Socket) => void) => net.Server = net.createServer,
): Promise<number> {
  const sockets: net.Socket[] = [];
  const server = create((socket) => {
    sockets.push(socket.setNoDelay(true).on("error", () => {}));
    talk(socket);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  context.onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return (server.address() as net.AddressInfo).port;
}

/** A loopback port that was free a moment ago. */
export function freePort(): number {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  listener.close();
  return listener.addr.port;
}

export function start(context: TestContext, program: string, args: string[]): ChildProcess {
  const child = spawn(program.includes("/") ? program : tool(context, program), args, {
    stdio: ["pipe", "pipe", "ignore"],
  });
  child.stdin!.on("error", () => {});
  context.onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

/** A pseudo-terminal at `path`, with the test on the other end of its cable. */
export async function plugIn(context: TestContext, path = join(scratchFolder(context), "tty")) {
  const socat = start(context, "socat", [`pty,raw,echo=0,link=${path}`, "stdio"]);
  const cable = {
    path,
    heard: "",
    say: (bytes: string | Uint8Array) => void socat.stdin!.write(bytes),
    unplug: () => new Promise((resolve) => socat.once("exit", resolve).kill()),
  };
  socat.stdout!.on("data", (bytes) => cable.heard += bytes.toString("latin1"));
  await eventually(() => fs.existsSync(path));
  return cable;
}
