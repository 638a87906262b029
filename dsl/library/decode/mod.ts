import type { Area } from "../define.ts";
import { decode } from "./block.ts";
import { bits, hex, pack, unpack } from "./bytes.ts";
import { dissect } from "./dissect.ts";
import { gpsMessages, lostLockOf } from "./gnss.ts";
import { LOG_FORMATS, receiverLog } from "./logs.ts";
import { report } from "./report.ts";

const area: Area = {
  title: "Binary messages",
  functions: [unpack, pack, report, dissect, hex, bits, gpsMessages, lostLockOf],
  constants: [receiverLog],
  formats: LOG_FORMATS,
  decode,
};

export default area;
