// Serial ports, set up with `stty` and read without blocking. Deno cannot load the native serial libraries.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../errors.ts";
import { errorCode, type Link, type LinkListener, reasonOf, sleep } from "./link.ts";

export interface SerialSettings {
  readonly path: string;
  readonly baud: number;
  readonly dataBits?: number;
  readonly parity?: "none" | "even" | "odd";
  readonly stopBits?: number;
  readonly flow?: "none" | "hardware" | "software";
}

export interface SerialPort {
  readonly path: string;
  /** The maker's name for it, where the system knows one. */
  readonly description: string;
}

/** The system holds at least 4096 bytes, which last 44 ms at 921 600 baud. */
const POLL_SECONDS = 0.004;
const WRITE_PATIENCE_SECONDS = 5;
const READS_PER_TURN = 64;

function filesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch {
    return [];
  }
}

function textOf(path: string): string {
  try {
    return fs.readFileSync(path, "utf8").trim();
  } catch {
    return "";
  }
}

/** The serial ports that have hardware behind them. `root` stands for "/". */
export function serialPorts(root = "/"): SerialPort[] {
  const callOut = filesIn(join(root, "dev")).filter((name) => name.startsWith("cu."));
  const terminals = join(root, "sys/class/tty");
  // Linux lists spare built-in ports too, with type 0.
  const present = filesIn(terminals).filter((name) =>
    fs.existsSync(join(terminals, name, "device")) && textOf(join(terminals, name, "type")) !== "0"
  );
  function describe(name: string): string {
    const device = fs.realpathSync(join(terminals, name, "device"));
    const usb = [dirname(device), dirname(dirname(device))].find((folder) => textOf(join(folder, "product")));
    return usb ? `${textOf(join(usb, "manufacturer"))} ${textOf(join(usb, "product"))}`.trim() : "";
  }
  return [
    ...present.map((name) => ({ path: `/dev/${name}`, description: describe(name) })),
    ...callOut.map((name) => ({ path: `/dev/${name}`, description: "" })),
  ];
}

function busy(path: string): InputError {
  return new InputError(`${path} is busy: another program has it open`, {
    hint: "close that program; gpsd and ModemManager often take receivers as they are plugged in",
  });
}

/** Puts a failure to open a port in a user's words. */
export function openingError(path: string, error: unknown): InputError {
  const code = errorCode(error);
  if (["ENOENT", "ENXIO", "ENODEV", "ENOTDIR"].includes(code)) {
    const others = serialPorts().map((port) => port.path).join(", ");
    return new InputError(`there is no serial port ${path}`, {
      hint: others ? `the ports here are ${others}` : "no serial port is present; check the cable",
    });
  }
  if (code === "EACCES" || code === "EPERM") {
    return new InputError(`you have no permission to open ${path}`, {
      hint: 'join the group that owns it, usually dialout (uucp on some systems): "sudo usermod -aG dialout $USER", ' +
        "then log in again",
    });
  }
  return code === "EBUSY" ? busy(path) : new InputError(`${path} cannot be opened: ${reasonOf(error)}`);
}

function sttyWords({ baud, dataBits = 8, parity = "none", stopBits = 1, flow = "none" }: SerialSettings): string[] {
  if (!Number.isInteger(baud) || baud < 50) throw new InputError(`${baud} is not a baud rate`);
  if (![5, 6, 7, 8].includes(dataBits)) throw new InputError(`a port has 5 to 8 data bits, not ${dataBits}`);
  if (stopBits !== 1 && stopBits !== 2) throw new InputError(`a port has 1 or 2 stop bits, not ${stopBits}`);
  const flag = (name: string, on: boolean): string => on ? name : `-${name}`;
  return [
    ...[String(baud), "raw", "-echo", "-iexten", "clocal", "cread", `cs${dataBits}`],
    ...[flag("parenb", parity !== "none"), flag("parodd", parity === "odd"), flag("cstopb", stopBits === 2)],
    ...[flag("crtscts", flow === "hardware"), flag("ixon", flow === "software"), flag("ixoff", flow === "software")],
  ];
}

function configure(path: string, words: readonly string[], baud: number): void {
  // A pseudo-terminal has no wire, and Linux refuses to give it parity or short characters.
  const isPseudo = fs.realpathSync(path).startsWith("/dev/pts/");
  const usable = words.filter((word) => !(isPseudo && /^(parenb|cs\d)$/.test(word)));
  const run = spawnSync("stty", [Deno.build.os === "linux" ? "-F" : "-f", path, ...usable], { encoding: "utf8" });
  if (run.status === 0) return;
  const reason = run.error ? "the program stty is missing" : run.stderr.split("\n")[0];
  throw new InputError(`${path} cannot be set to ${baud} baud with these settings (${reason})`, {
    hint: "usual rates are 4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800 and 921600",
  });
}

/** Takes the advisory lock that terminal programs respect. It belongs to the open file, so it ends with it. */
function lock(path: string, descriptor: number): void {
  const holder = textOf(`/var/lock/LCK..${basename(fs.realpathSync(path))}`);
  if (/^\d+$/.test(holder) && fs.existsSync(`/proc/${holder}`)) throw busy(path);
  const held = 75;
  const run = spawnSync("flock", ["-n", "-E", String(held), "3"], {
    stdio: ["ignore", "ignore", "ignore", descriptor],
  });
  if (run.status === held) throw busy(path);
}

/** Gives two descriptors. The lock has its own, since one that is handed to another program starts to block. */
function openPort(settings: SerialSettings): [descriptor: number, lockHolder: number] {
  if (Deno.build.os === "windows") {
    throw new InputError("serial ports cannot be opened on Windows", { hint: "serve the port over TCP and use tcp" });
  }
  const words = sttyWords(settings);
  const path = resolve(settings.path);
  const opened: number[] = [];
  try {
    if (!fs.statSync(path).isCharacterDevice()) {
      throw new InputError(`${path} is not a serial port`, { hint: "read opens a file, and replay a recording" });
    }
    const flags = fs.constants.O_RDWR | fs.constants.O_NONBLOCK | fs.constants.O_NOCTTY;
    while (opened.length < 2) opened.push(fs.openSync(path, flags));
    lock(path, opened[1]);
    configure(path, words, settings.baud);
    return [opened[0], opened[1]];
  } catch (error) {
    for (const descriptor of opened) fs.closeSync(descriptor);
    throw error instanceof InputError ? error : openingError(path, error);
  }
}

export function openSerial(settings: SerialSettings, listener: LinkListener): Link {
  const [descriptor, lockHolder] = openPort(settings);
  const buffer = new Uint8Array(1 << 16);
  const gone = `${settings.path} went away: its cable was unplugged, or the device was switched off`;
  let open = true;
  let timer = setTimeout(poll);

  function close(): Promise<void> {
    clearTimeout(timer);
    if (open) [descriptor, lockHolder].forEach((one) => fs.closeSync(one));
    open = false;
    return Promise.resolve();
  }

  /** The number of bytes read: 0 if none are waiting, −1 if the port is gone. */
  function readSome(): number {
    try {
      return fs.readSync(descriptor, buffer) || -1;
    } catch (error) {
      return errorCode(error) === "EAGAIN" || errorCode(error) === "EINTR" ? 0 : -1;
    }
  }

  function poll(): void {
    let length = 1;
    for (let reads = 0; reads < READS_PER_TURN && length > 0; reads++) {
      length = readSome();
      if (length > 0) listener.data(buffer.slice(0, length));
    }
    if (length >= 0) timer = setTimeout(poll, length > 0 ? 0 : 1000 * POLL_SECONDS);
    else {
      close();
      listener.end({ message: gone, hint: "reconnect: true waits for it to come back", orderly: false });
    }
  }

  async function write(bytes: Uint8Array): Promise<void> {
    for (let [at, waited] = [0, 0]; at < bytes.length;) {
      if (!open) throw new InputError(gone);
      try {
        at += fs.writeSync(descriptor, bytes, at);
        waited = 0;
      } catch (error) {
        if (errorCode(error) !== "EAGAIN") throw new InputError(gone);
        if ((waited += POLL_SECONDS) > WRITE_PATIENCE_SECONDS) {
          throw new InputError(`${settings.path} has stopped taking bytes`, { hint: "check the flow control" });
        }
        await sleep(POLL_SECONDS);
      }
    }
  }

  return { write, close, silenceHint: "check that the device is on, and set to send on this port" };
}
