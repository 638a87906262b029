// A serial port at ten times 921 600 baud: whether bytes are lost while a cell computes, and whether memory stays flat.
import { Interpreter } from "../../dsl/interpreter.ts";
import { frameSentence } from "../../stdlib/formats/nmea/mod.ts";
import type { Benchmark, Figure } from "./harness.ts";

const BYTES_PER_SECOND = 921_600;
const SENTENCE = frameSentence("GPGGA,120000.00,4807.0380000,N,01131.0000000,E,1,08,0.9,240.3,M,-34.1,M,,");

/**
 * Like a wire, it never waits for the reader. Linux gives a real port 64 KiB or more of buffer and a pseudo-terminal
 * far less, so that much is held here, and what overflows it is lost. Its clock stops while it is not running itself.
 */
const WIRE = `
import os, sys, time, tty
master, slave = os.openpty()
tty.setraw(slave)
os.set_blocking(master, False)
print(os.ttyname(slave), flush=True)
sys.stdin.readline()
line, rate, count = sys.argv[1].encode(), int(sys.argv[2]), int(sys.argv[3])
began = last = time.monotonic()
clock, sent, held = 0, 0, b""
while sent < count or held:
    now = time.monotonic()
    clock, last = clock + min(now - last, 0.01), now
    due = min(int(clock * rate / len(line)), count) - sent
    held, sent = (held + line * due)[:65536], sent + due
    try:
        held = held[os.write(master, held):]
    except BlockingIOError:
        pass
    time.sleep(0.0005)
print(count * len(line) / (last - began), flush=True)
sys.stdin.readline()
`;

interface Run {
  /** The last number that the cells showed. */
  readonly received: number;
  /** What the wire achieved, such as "9.2 Mbaud". */
  readonly rate: string;
}

/** Runs `cells` with `rx` open on a wire that sends `count` sentences. */
async function onWire(scratch: string, count: number, cells: string[], interrupted?: () => boolean): Promise<Run> {
  const args = ["-c", WIRE, SENTENCE, String(BYTES_PER_SECOND), String(count)];
  const wire = new Deno.Command("python3", { args, stdin: "piped", stdout: "piped" }).spawn();
  const [input, output] = [wire.stdin.getWriter(), wire.stdout.getReader()];
  const path = new TextDecoder().decode((await output.read()).value).trim();
  let shown = NaN;
  const interpreter = new Interpreter({
    show: (value) => void (shown = value.kind === "numbers" ? value.data[0] : shown),
    print() {},
    notice() {},
    interrupted,
  }, { folder: scratch, params: new Map() });
  try {
    const opened = await interpreter.run({
      name: "open",
      text: `let rx = serial("${path}", baud: 921600, record: "a.rec")`,
    });
    if (opened.status !== "done") throw new Error(opened.diagnostics[0].message);
    await input.write(Uint8Array.of(10));
    for (const text of cells) await interpreter.run({ name: "cell", text });
    const bytesPerSecond = Number(new TextDecoder().decode((await output.read()).value));
    return { received: shown, rate: `${(bytesPerSecond / 1e5).toFixed(1)} Mbaud` };
  } finally {
    await interpreter.close();
    await input.close();
    await output.cancel();
    await wire.status;
  }
}

const sentencesIn = (seconds: number): number => Math.floor(seconds * BYTES_PER_SECOND / SENTENCE.length);

async function whileComputing(scratch: string): Promise<Figure> {
  const count = sentencesIn(60);
  let stopAt: number | undefined;
  /** Ends the first cell, and only that, a minute after it began. */
  function interrupted(): boolean {
    if (performance.now() < (stopAt ??= performance.now() + 60_000)) return false;
    stopAt = Infinity;
    return true;
  }
  const { received, rate } = await onWire(scratch, count, [
    "for i in range(1e5) { for j in range(1e5) { let x = sqrt(i + j) } }",
    `let log = receive(rx, nmea, count: ${count}, timeout: 30 s)`,
    "count(received(rx))",
  ], interrupted);
  return {
    name: `sentences kept from a minute at ${rate} while a cell computes`,
    ours: `${received}`,
    peer: `sent: ${count}`,
    ratio: received / count,
    target: 1,
  };
}

async function withoutRows(scratch: string): Promise<Figure> {
  const count = sentencesIn(90), samples: number[] = [];
  const timer = setInterval(() => samples.push(Deno.memoryUsage().rss / 1e6), 1000);
  const { received, rate } = await onWire(scratch, count, [
    `let log = receive(rx, nmea, count: ${count}, keep: false)`,
    "report(received(rx)).messages",
  ])
    .finally(() => clearInterval(timer));
  // The JavaScript heap takes half a minute to reach its working size.
  const [early, late] = [samples.slice(40, 60), samples.slice(70, 90)].map((part) => Math.max(...part));
  return {
    name: `memory while recording at ${rate} without keeping rows`,
    ours: `${late.toFixed(0)} MB from 70 s to 90 s; ${count - received} sentences lost`,
    peer: `${early.toFixed(0)} MB from 40 s to 60 s`,
    ratio: early / late,
    target: 0.95,
  };
}

const benchmark: Benchmark = async (scratch) => [await withoutRows(scratch), await whileComputing(scratch)];

export default benchmark;
