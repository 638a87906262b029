// Messages as frames, with their signatures ("Messaging in Jupyter", The Wire Protocol).
import { Buffer } from "node:buffer";
import { createHmac, getHashes, timingSafeEqual } from "node:crypto";
import { InputError } from "../../stdlib/errors.ts";

export const PROTOCOL_VERSION = "5.3";

export type Content = Record<string, unknown>;

export interface Message {
  /** The frames before the delimiter, which a reply must repeat. */
  readonly route: readonly Buffer[];
  readonly header: Content & { readonly msg_type: string };
  readonly content: Content;
}

const DELIMITER = Buffer.from("<IDS|MSG>");
const REMEMBERED_SIGNATURES = 2 ** 16;

export class Wire {
  readonly #session = crypto.randomUUID();
  readonly #key: string;
  readonly #hash: string;
  readonly #seen = new Set<string>();

  /** An empty key turns signing off. */
  constructor(key: string, scheme = "hmac-sha256") {
    this.#key = key;
    this.#hash = scheme.replace(/^hmac-/, "");
    if (key && !getHashes().includes(this.#hash)) throw new InputError(`the signature scheme ${scheme} is not known`);
  }

  encode(route: readonly Buffer[], type: string, content: Content, parent?: Message): Buffer[] {
    const header = {
      msg_id: crypto.randomUUID(),
      session: this.#session,
      username: "pelorus",
      date: new Date().toISOString(),
      msg_type: type,
      version: PROTOCOL_VERSION,
    };
    const parts = [header, parent?.header ?? {}, {}, content].map((part) => Buffer.from(JSON.stringify(part)));
    return [...route, DELIMITER, Buffer.from(this.#sign(parts)), ...parts];
  }

  /** Undefined for a message that is malformed, badly signed, or a replay of an earlier one. */
  decode(frames: readonly Buffer[]): Message | undefined {
    const at = frames.findIndex((frame) => frame.equals(DELIMITER));
    const parts = frames.slice(at + 2, at + 6);
    if (at < 0 || parts.length < 4 || !this.#accepts(frames[at + 1], parts)) return undefined;
    try {
      const header = JSON.parse(parts[0].toString()), content = JSON.parse(parts[3].toString()) ?? {};
      return typeof header.msg_type === "string" ? { route: frames.slice(0, at), header, content } : undefined;
    } catch {
      return undefined;
    }
  }

  #sign(parts: readonly Buffer[]): string {
    if (this.#key === "") return "";
    const hmac = createHmac(this.#hash, this.#key);
    for (const part of parts) hmac.update(part);
    return hmac.digest("hex");
  }

  #accepts(signature: Buffer, parts: readonly Buffer[]): boolean {
    if (this.#key === "") return true;
    const expected = this.#sign(parts);
    const genuine = signature.length === expected.length && timingSafeEqual(signature, Buffer.from(expected));
    if (!genuine || this.#seen.has(expected)) return false;
    this.#seen.add(expected);
    if (this.#seen.size > REMEMBERED_SIGNATURES) this.#seen.delete(this.#seen.values().next().value!);
    return true;
  }
}
