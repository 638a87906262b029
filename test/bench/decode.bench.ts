// Decode blocks, read from a file by a program, against RTKLIB's convbin and against a loop written by hand.
import { gunzipSync } from "node:zlib";
import { session } from "../support/language.ts";
import { type Benchmark, bestTime, type Figure, runProgram } from "./harness.ts";

const DATA = `${import.meta.dirname}/../../../shared/data`;

const OWN_BLOCK = `decode mac2 big_endian {
  sync "MAC2"
  signal: u8, tfom: u8, n: u8, tow: i32 as ms, offset: f32 as m
  obs: repeat n {
    sid: u8, _: u4, jammed: bool, polarity: u3, _: u7, healthy: bool, cn0: u8
    phase: f64, delay: u32 * (1 / 3e10) as s, rate: i32 * 1e-4 as Hz, lock: u32
  }
  checksum xor8 from signal
}`;

/** The same columns, in arrays that are sized once for the worst case. */
function byHand(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const columns = (count: number, rows: number) =>
    Array.from({ length: count }, () => new Float64Array(Math.ceil(rows)));
  const [signal, tfom, count, tow, offset] = columns(5, bytes.length / 16);
  const [sid, jammed, polarity, healthy, cn0, phase, delay, rate, lock] = columns(9, bytes.length / 24);
  const parents = new Int32Array(sid.length);
  let messages = 0, rows = 0;
  for (let at = 0; at + 16 <= bytes.length; at++) {
    const n = bytes[at + 6], last = at + 15 + 24 * n;
    if (view.getUint32(at) !== 0x4d414332 || last >= bytes.length) continue;
    let xor = 0;
    for (let i = at + 4; i <= last; i++) xor ^= bytes[i];
    if (xor !== 0) continue;
    signal[messages] = bytes[at + 4];
    tfom[messages] = bytes[at + 5];
    count[messages] = n;
    tow[messages] = view.getInt32(at + 7) / 1000;
    offset[messages] = view.getFloat32(at + 11);
    for (let p = at + 15; p < last; p += 24, rows++) {
      parents[rows] = messages;
      sid[rows] = bytes[p];
      jammed[rows] = bytes[p + 1] >> 3 & 1;
      polarity[rows] = bytes[p + 1] & 7;
      healthy[rows] = bytes[p + 2] & 1;
      cn0[rows] = bytes[p + 3];
      phase[rows] = view.getFloat64(p + 4);
      delay[rows] = view.getUint32(p + 12) / 3e10;
      rate[rows] = view.getInt32(p + 16) / 1e4;
      lock[rows] = view.getUint32(p + 20);
    }
    messages++;
    at = last;
  }
  return rows;
}

function writeRepeated(path: string, bytes: Uint8Array, times: number): number {
  const all = new Uint8Array(bytes.length * times);
  for (let i = 0; i < times; i++) all.set(bytes, i * bytes.length);
  Deno.writeFileSync(path, all);
  return all.length;
}

function figure(name: string, bytes: number, ours: number, peer: string, theirs: number, target: number): Figure {
  const rate = (seconds: number): string => `${(bytes / seconds / 1e6).toFixed(0)} MB/s`;
  return { name, ours: rate(ours), peer: `${rate(theirs)} (${peer})`, ratio: theirs / ours, target };
}

const benchmark: Benchmark = async (scratch) => {
  const { cell } = session({ folder: scratch });
  async function run(program: string): Promise<void> {
    const { status, error } = await cell(program);
    if (status !== "done") throw new Error(error);
  }

  const macmBytes = writeRepeated(`${scratch}/log.macm`, Deno.readFileSync(`${DATA}/synthetic/noisy.macm`), 400);
  let rows = 0;
  const hand = await bestTime(() => rows = byHand(Deno.readFileSync(`${scratch}/log.macm`)), 5);
  await run(OWN_BLOCK);
  const block = await bestTime(() => run(`assert count(read("log.macm", mac2).obs) == ${rows}`), 5);
  const figures = [figure("a user's MACM block", macmBytes, block, "a DataView loop", hand, 0.5)];

  for (const [file, what] of [["coldstart_lnav", "RAWX and 48 other kinds"], ["sfrbx_l2c_l5", "SFRBX only"]]) {
    const path = `${scratch}/log.ubx`;
    const bytes = writeRepeated(path, gunzipSync(Deno.readFileSync(`${DATA}/gnss/ubx/${file}.ubx.gz`)), 5);
    const peer = await bestTime(() => runProgram("convbin", ["-r", "ubx", "-d", scratch, path]), 2);
    const ours = await bestTime(() => run('assert count(read("log.ubx", ubx).rxm_sfrbx) > 0'));
    figures.push(figure(`UBX, ${what}`, bytes, ours, "convbin", peer, 2));
  }
  return figures;
};

export default benchmark;
