// An NTRIP client, versions 1 and 2.
import { Buffer } from "node:buffer";
import { InputError } from "../errors.ts";
import { encodeSentence } from "../formats/nmea/encode.ts";
import { DEGREE } from "../math/angle.ts";
import { type Ending, type Link, type LinkListener, reasonOf } from "./link.ts";
import { type ResponseHead, ResponseReader } from "./ntrip-response.ts";
import { addressOf, openTcp, type TcpSettings } from "./tcp.ts";

export interface Caster extends TcpSettings {
  readonly user?: string;
  readonly password?: string;
  /** 2 by default. Either kind of answer is understood whichever is asked for. */
  readonly version?: number;
}

export interface NtripSettings extends Caster {
  readonly mountpoint: string;
  /** Reported to the caster in a GGA every ten seconds. Radians, and metres above sea level and of the geoid. */
  readonly position?: { readonly lat: number; readonly lon: number; readonly msl: number; readonly separation: number };
}

/** A STR record of a source table. */
export interface Mountpoint {
  readonly mountpoint: string;
  readonly place: string;
  readonly format: string;
  readonly details: string;
  readonly systems: string;
  readonly network: string;
  readonly country: string;
  /** In radians. */
  readonly lat: number;
  readonly lon: number;
  readonly needsPosition: boolean;
  readonly needsPassword: boolean;
}

const PATIENCE_MS = 10_000;
const GGA_INTERVAL_MS = 10_000;
const LONGEST_SOURCE_TABLE = 1 << 25;

function requestFor(caster: Caster, mountpoint: string): Uint8Array {
  const { user, password, version = 2 } = caster;
  if (version !== 1 && version !== 2) throw new InputError(`NTRIP has versions 1 and 2, not ${version}`);
  if (user?.includes(":")) throw new InputError("a user name cannot hold a colon", { hint: "give the password apart" });
  const credentials = Buffer.from(`${user ?? ""}:${password ?? ""}`).toString("base64");
  const lines = [
    `GET /${encodeURIComponent(mountpoint.toWellFormed())} HTTP/1.${version - 1}`,
    `Host: ${addressOf(caster)}`,
    "User-Agent: NTRIP Pelorus",
    ...version === 2 ? ["Ntrip-Version: Ntrip/2.0", "Connection: close"] : [],
    ...user === undefined && password === undefined ? [] : [`Authorization: Basic ${credentials}`],
  ];
  return new TextEncoder().encode(`${lines.join("\r\n")}\r\n\r\n`);
}

/** The caster's own words are never repeated, since some casters echo the request and its password. */
function refusal(caster: Caster, mountpoint: string, { status, isSourceTable }: ResponseHead): InputError | undefined {
  const address = addressOf(caster);
  if (status === 401 || status === 403) {
    return caster.user === undefined && caster.password === undefined
      ? new InputError(`${address} wants a user name and password`, { hint: "give user: and password_env:" })
      : new InputError(`${address} refused the user name or password`);
  }
  if (mountpoint !== "" && (status === 404 || isSourceTable)) {
    return new InputError(`${address} has no mountpoint ${JSON.stringify(mountpoint)}`, {
      hint: "mountpoints(host) lists those that are up; capitals matter",
    });
  }
  return status === 200 ? undefined : new InputError(`${address} refused the request with status ${status}`);
}

/** Sends a request, and resolves once the caster has accepted it. The listener gets the body alone. */
async function ask(caster: Caster, mountpoint: string, listener: LinkListener): Promise<Link> {
  const request = requestFor(caster, mountpoint);
  const answer = Promise.withResolvers<InputError | undefined>();
  let state: "waiting" | "accepted" | "over" = "waiting";
  function stop(ending: Ending): void {
    if (state === "accepted") listener.end(ending);
    answer.resolve(new InputError(ending.message, { hint: ending.orderly ? undefined : ending.hint }));
    state = "over";
    link.close();
  }
  const reader = new ResponseReader((head) => {
    const error = refusal(caster, mountpoint, head);
    state = error ? "over" : "accepted";
    answer.resolve(error);
  }, (bytes) => state === "accepted" && listener.data(bytes));
  function data(bytes: Uint8Array): void {
    try {
      reader.push(bytes);
    } catch (error) {
      stop({ message: reasonOf(error), hint: error instanceof InputError ? error.hint : undefined, orderly: false });
    }
  }

  const link = await openTcp(caster, { data, end: stop });
  const late = { message: `${addressOf(caster)} did not answer in ${PATIENCE_MS / 1000} s`, orderly: false };
  const timer = setTimeout(() => stop(late), PATIENCE_MS);
  link.write(request).catch((error: unknown) => stop({ message: reasonOf(error), orderly: false }));
  const error = await answer.promise;
  clearTimeout(timer);
  if (error === undefined) return link;
  await link.close();
  throw error;
}

export async function openNtrip(settings: NtripSettings, listener: LinkListener): Promise<Link> {
  const { mountpoint, position } = settings;
  if (mountpoint === "") throw new InputError("the mountpoint is empty", { hint: "mountpoints(host) lists them" });
  let timer: ReturnType<typeof setInterval> | undefined;
  let hasSent = false;
  const link = await ask(settings, mountpoint, {
    data: (bytes) => listener.data(bytes),
    end(ending): void {
      clearInterval(timer);
      listener.end(ending);
    },
  });
  function write(bytes: Uint8Array): Promise<void> {
    hasSent = true;
    return link.write(bytes);
  }
  function report(): void {
    const time = Math.floor(Date.now() / 1000) % 86_400;
    const gga = encodeSentence("GP", "gga", { ...position, time, quality: 1, satellites: 12, hdop: 1 });
    // The listener hears of a broken connection; this only stops talking to it.
    write(new TextEncoder().encode(gga)).catch(() => clearInterval(timer));
  }
  if (position) {
    timer = setInterval(report, GGA_INTERVAL_MS);
    report();
  }
  return {
    write,
    close(): Promise<void> {
      clearInterval(timer);
      return link.close();
    },
    get silenceHint(): string {
      return hasSent
        ? "the base station may be down, or the position outside the network"
        : "many mountpoints are silent until they get a GGA: give pos: to ntrip, or send one";
    },
  };
}

function parseSourceTable(text: string): Mountpoint[] {
  const radians = (degrees: string | undefined): number => parseFloat(degrees ?? "") * DEGREE;
  return text.split(/\r?\n/).filter((line) => line.startsWith("STR;")).map((line) => {
    // A semicolon between quotation marks belongs to its field.
    const fields = line.split(/(?<!");|;(?!")/).map((field) => field.replaceAll('";"', ";"));
    const authentications = (fields[15] ?? "").split(",").map((method) => method.trim());
    const [, mountpoint, place = "", format = "", details = "", , systems = "", network = "", country = ""] = fields;
    return {
      ...{ mountpoint, place, format, details, systems, network, country },
      lat: radians(fields[9]),
      lon: radians(fields[10]),
      needsPosition: fields[11] === "1",
      needsPassword: !authentications.includes("N") &&
        authentications.some((method) => method === "B" || method === "D"),
    };
  });
}

/** The streams that a caster offers. */
export async function fetchSourceTable(caster: Caster): Promise<Mountpoint[]> {
  const complete = Promise.withResolvers<boolean>();
  const decoder = new TextDecoder();
  let [text, tail] = ["", ""];
  function data(bytes: Uint8Array): void {
    const piece = decoder.decode(bytes, { stream: true });
    text += piece;
    tail = tail.slice(-20) + piece;
    if (tail.includes("ENDSOURCETABLE")) complete.resolve(true);
    if (text.length > LONGEST_SOURCE_TABLE) complete.resolve(false);
  }
  const link = await ask(caster, "", { data, end: () => complete.resolve(false) });
  const timer = setTimeout(() => complete.resolve(false), 3 * PATIENCE_MS);
  const isWhole = await complete.promise;
  clearTimeout(timer);
  await link.close();
  if (!isWhole) throw new InputError(`${addressOf(caster)} did not send a whole source table`);
  return parseSourceTable(text);
}
