// A receiver's own bytes by way of gpsd, without the daemon's reports.
import { Buffer } from "node:buffer";
import { InputError } from "../errors.ts";
import type { Link, LinkListener } from "./link.ts";
import { openTcp } from "./tcp.ts";

export interface GpsdSettings {
  readonly host: string;
  readonly port: number;
  /** Which of gpsd's devices, if it has several. */
  readonly device?: string;
  /** Pass binary messages on as they are. Otherwise gpsd turns them into NMEA. */
  readonly raw?: boolean;
}

const REPORT_START = '{"class":"';
const LONGEST_REPORT = 1 << 16;

/** Makes a function that takes chunks and parts the lines of JSON in them from all else. */
export function reportFilter(
  onReport: (text: string) => void,
  onData: (bytes: Uint8Array) => void,
): LinkListener["data"] {
  let held = "";
  return (bytes) => {
    let text = held + Buffer.from(bytes).toString("latin1");
    let data = "";
    held = "";
    for (let start = text.indexOf(REPORT_START); start >= 0; start = text.indexOf(REPORT_START)) {
      const end = text.indexOf("\n", start);
      if (end < 0 && text.length - start > LONGEST_REPORT) break;
      data += text.slice(0, start);
      if (end < 0) held = text.slice(start);
      else onReport(text.slice(start, end));
      text = end < 0 ? "" : text.slice(end + 1);
    }
    const lastLine = text.slice(text.lastIndexOf("\n") + 1);
    if (lastLine !== "" && REPORT_START.startsWith(lastLine)) {
      [held, text] = [lastLine, text.slice(0, -lastLine.length)];
    }
    if (data + text !== "") onData(new Uint8Array(Buffer.from(data + text, "latin1")));
  };
}

export async function openGpsd({ host, port, device, raw }: GpsdSettings, listener: LinkListener): Promise<Link> {
  let silenceHint = "gpsd has not greeted us; check that this is its port";
  function onReport(text: string): void {
    if (text.includes('"devices":[]')) silenceHint = "gpsd is running but has no receiver";
    else if (text.includes('"path":')) silenceHint = "gpsd has a receiver, which is silent";
    else if (text.includes('"ERROR"') && device) silenceHint = `gpsd has no device ${device}`;
  }
  const data = reportFilter(onReport, (bytes) => listener.data(bytes));
  const link = await openTcp({ host, port }, { data, end: (ending) => listener.end(ending) });
  const watch = JSON.stringify({ enable: true, ...raw ? { raw: 2 } : { nmea: true }, device });
  await link.write(new TextEncoder().encode(`?WATCH=${watch};\n`));
  return {
    write: () =>
      Promise.reject(
        new InputError("gpsd does not pass bytes on to its receiver", {
          hint: "stop gpsd and open the port with serial",
        }),
      ),
    close: link.close,
    get silenceHint(): string {
      return silenceHint;
    },
  };
}
