// A caster's answer, which may be NTRIP 1's "ICY 200 OK" or HTTP, and chunked or not.
import { InputError } from "../errors.ts";
import { joinBytes } from "./link.ts";

export interface ResponseHead {
  readonly status: number;
  readonly isSourceTable: boolean;
}

const LF = 10;
const LONGEST_HEAD = 1 << 14;
const LATIN1 = new TextDecoder("latin1");
/** Some version 1 casters put header lines after "ICY 200 OK"; most start the data at once. */
const ICY_HEADERS = ["\r\n", "server:", "date:", "content-", "ntrip-", "connection:", "cache-control:", "pragma:"];

export class ResponseReader {
  #state: "status" | "headers" | "icy" | "plain" | "size" | "chunk" | "done" = "status";
  #held: Uint8Array = new Uint8Array(0);
  #status = 0;
  #isSourceTable = false;
  #chunked = false;
  #headLength = 0;
  #chunkLeft = 0;

  constructor(
    private readonly onHead: (head: ResponseHead) => void,
    private readonly onBody: (bytes: Uint8Array) => void,
  ) {}

  /** Throws `InputError` if the answer is not that of a caster. */
  push(bytes: Uint8Array): void {
    this.#held = this.#held.length === 0 ? bytes : joinBytes([this.#held, bytes]);
    while (this.#held.length > 0 && this.#advance());
  }

  #take(length: number): Uint8Array {
    const taken = this.#held.slice(0, length);
    this.#held = this.#held.subarray(length);
    return taken;
  }

  /** Uses some of the bytes held, or returns false if more are needed. */
  #advance(): boolean {
    if (this.#state === "done") this.#take(this.#held.length);
    else if (this.#state === "plain") this.onBody(this.#take(this.#held.length));
    else if (this.#state === "chunk") {
      const piece = this.#take(this.#chunkLeft);
      if ((this.#chunkLeft -= piece.length) === 0) this.#state = "size";
      this.onBody(piece);
    } else return this.#state === "icy" ? this.#afterIcy() : this.#readLine();
    return true;
  }

  #afterIcy(): boolean {
    const next = LATIN1.decode(this.#held.subarray(0, 16)).toLowerCase();
    if (ICY_HEADERS.some((header) => next.startsWith(header))) return this.#readLine();
    if (ICY_HEADERS.some((header) => header.startsWith(next))) return false;
    this.#state = "plain";
    return true;
  }

  #readLine(): boolean {
    const end = this.#held.indexOf(LF);
    if (this.#headLength + (end < 0 ? this.#held.length : end) > LONGEST_HEAD) throw notACaster();
    if (end < 0) return false;
    const line = LATIN1.decode(this.#take(end + 1)).trim().toLowerCase();
    this.#headLength = this.#state === "size" ? 0 : this.#headLength + end + 1;
    if (this.#state === "status") this.#readStatus(line);
    else if (this.#state === "headers") this.#readHeader(line);
    else if (this.#state === "size") this.#readSize(line);
    else if (line === "") this.#state = "plain";
    return true;
  }

  #readStatus(line: string): void {
    const status = /^(?:icy|sourcetable|http\/1\.\d) (\d{3})/.exec(line)?.[1];
    if (status === undefined && !/^error.*password/.test(line)) throw notACaster();
    this.#status = Number(status ?? 401);
    this.#isSourceTable = line.startsWith("sourcetable");
    if (this.#status !== 200) this.#endHead("done");
    else if (line.startsWith("icy")) this.#endHead("icy");
    else this.#state = "headers";
  }

  #readHeader(line: string): void {
    if (/^transfer-encoding:.*chunked/.test(line)) this.#chunked = true;
    if (/^content-type:\s*gnss\/sourcetable/.test(line)) this.#isSourceTable = true;
    if (/^content-type:\s*text\/html/.test(line) && !this.#isSourceTable) throw notACaster();
    if (line === "") this.#endHead(this.#chunked ? "size" : "plain");
  }

  #endHead(next: "done" | "icy" | "size" | "plain"): void {
    this.#state = next;
    this.onHead({ status: this.#status, isSourceTable: this.#isSourceTable });
  }

  /** An empty line is the end of the chunk before. */
  #readSize(line: string): void {
    if (line === "") return;
    if (!/^[0-9a-f]{1,8}\s*(;|$)/.test(line)) throw new InputError("the caster's chunked answer is damaged");
    this.#chunkLeft = parseInt(line, 16);
    this.#state = this.#chunkLeft === 0 ? "done" : "chunk";
  }
}

function notACaster(): InputError {
  return new InputError("the server does not answer as an NTRIP caster", {
    hint: "check the port, and whether it needs tls: true; a bare stream is opened with tcp",
  });
}
