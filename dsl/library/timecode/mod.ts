import type { Area } from "../define.ts";
import { decodeParallel, encodeParallel } from "./parallel.ts";
import { decodeIrig, encodeIrig, irigSymbols, timeTag } from "./serial.ts";
import { WAV } from "./signal.ts";

const area: Area = {
  title: "Time codes",
  functions: [decodeIrig, timeTag, encodeIrig, irigSymbols, decodeParallel, encodeParallel],
  formats: [WAV],
};

export default area;
