// A serial port at ten times 921 600 baud: whether bytes are lost while a cell computes, and whether memory stays flat.
import { Interpreter } from "../../dsl/interpreter.ts";
import { frameSentence } from "../../stdlib/formats/nmea/mod.ts";
import type { Benchmark, Figure } from "./harness.ts";

const BYTES_PER_SECOND = 921_600;
const SENTENCE = frameSentence("GPGGA,120000.00,4807.0380000,N,01131.0000000,E,1,08,0.9,240.3,M,-34.1,M,,");

/** Like a wire, it never waits: what the pseudo-terminal will not take when it is due is lost. */
const WIRE = `
import os, sys, time, tty
master, slave = os.openpty()
tty.setraw(slave)
os.set_blocking(master, False)
print(os.ttyname(slave), flush=True)
sys.stdin.readline()
line, rate, count = sys.argv[1].encode(), int(sys.argv[2]), int(sys.argv[3])
began, sent = time.monotonic(), 0
while sent < count:
    due = min(int((time.monotonic() - began) * rate / len(line)), count, sent + 16) - sent
    try:
        os.write(master, line * due)
    except BlockingIOError:
        pass
    sent += due
    time.sleep(0.001 if due < 16 else 0.0001)
sys.stdin.readline()
`;

/** Runs `cells` with `rx` open on a wire that sends `count` sentences, and gives the last number that they show. */
async function onWire(scratch: string, count: number, cells: string[], interrupted?: () => boolean): Promise<number> {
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
    return shown;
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
  const received = await onWire(scratch, count, [
    "for i in range(1e5) { for j in range(1e5) { let x = sqrt(i + j) } }",
    `let log = receive(rx, nmea, count: ${count}, timeout: 10 s)`,
    "count(received(rx))",
  ], interrupted);
  return {
    name: "sentences kept from a minute at 9.2 Mbaud while a cell computes",
    ours: `${received}`,
    peer: `sent: ${count}`,
    ratio: received / count,
    target: 1,
  };
}

async function withoutRows(scratch: string): Promise<Figure> {
  const count = sentencesIn(60), samples: number[] = [];
  const timer = setInterval(() => samples.push(Deno.memoryUsage().rss / 1e6), 1000);
  const received = await onWire(scratch, count, [`report(receive(rx, nmea, count: ${count}, keep: false)).messages`])
    .finally(() => clearInterval(timer));
  if (received !== count) throw new Error(`${received} of ${count} sentences were counted`);
  const [early, late] = [samples.slice(10, 30), samples.slice(40, 60)].map((part) => Math.max(...part));
  return {
    name: "memory while recording a minute at 9.2 Mbaud without keeping rows",
    ours: `${late.toFixed(0)} MB from 40 s to 60 s`,
    peer: `${early.toFixed(0)} MB from 10 s to 30 s`,
    ratio: early / late,
    target: 0.95,
  };
}

const benchmark: Benchmark = async (scratch) => [await withoutRows(scratch), await whileComputing(scratch)];

export default benchmark;
