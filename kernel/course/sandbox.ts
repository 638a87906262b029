// A session for code that nobody has vouched for. Deno's permissions enforce it, not the language.
import { dirname, join } from "node:path";
import type { Source } from "../../dsl/diagnostic.ts";
import { InputError } from "../../stdlib/errors.ts";
import { statOf } from "../files.ts";
import type { Outcome } from "../output.ts";
import { ROOT } from "../product.ts";
import { WorkerSession } from "../worker/session.ts";

export interface Limits {
  readonly seconds: number;
  /** For memory, and also for what is written to the disk. */
  readonly megabytes: number;
}

export interface Exercise {
  /** The master's folder, from which the exercise's relative paths start. */
  readonly folder: string;
  readonly files: readonly string[];
}

const OWN_FILES = ["kernel", "dsl", "stdlib", "package.json", "node_modules"].map((name) => join(ROOT, name));
/** What Deno itself needs to find its cache. The session cannot read even these. */
const RUNTIME_VARIABLES = ["DENO_DIR", "HOME", "XDG_CACHE_HOME", "LOCALAPPDATA", "SystemRoot"];
/** Deno's own advice is to add a flag, which a student cannot. */
const DENO_REFUSAL = /requires \w+ access.*--allow-\w+ flag/i;
const DISK_CHECK_MS = 200;

function sizeOf(path: string): number {
  const info = statOf(path);
  if (!info?.isDirectory) return info?.size ?? 0;
  return [...Deno.readDirSync(path)].reduce((sum, { name }) => sum + sizeOf(join(path, name)), 0);
}

/** All else is refused: the network, devices, programs, native code and other files. */
function permissions(scratch: string, files: readonly string[]): string[] {
  // Deno splits these lists at commas. An exercise's file with one in its path can be read only as its copy.
  const awkward = [ROOT, scratch].find((path) => path.includes(","));
  if (awkward) throw new InputError(`a sandbox cannot be made while the path ${awkward} has a comma in it`);
  const readable = [...OWN_FILES, ...files.filter((path) => !path.includes(",")), scratch];
  return ["--no-prompt", "--no-remote", "--ignore-env", `--allow-read=${readable.join()}`, `--allow-write=${scratch}`];
}

/** A process of its own, working in a scratch folder that holds copies of the exercise's files and nothing else. */
export class Sandbox {
  readonly #scratch = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "pelorus-" }));
  readonly #session: WorkerSession;
  readonly #timers: ReturnType<typeof setTimeout>[];
  #excess?: string;

  /** `mayImportTypeScript` lifts the language's own guard, which leaves only the process's. */
  constructor({ folder, files }: Exercise, { seconds, megabytes }: Limits, mayImportTypeScript = false) {
    const mirrored = (path: string): string => join(this.#scratch, path.replace(/^(\w):/, "$1"));
    Deno.mkdirSync(mirrored(folder), { recursive: true });
    for (const file of files) {
      Deno.mkdirSync(dirname(mirrored(file)), { recursive: true });
      Deno.copyFileSync(file, mirrored(file));
    }
    const diskLimit = sizeOf(this.#scratch) + megabytes * 2 ** 20;
    const environment = Object.entries(Deno.env.toObject()).filter(([name]) => RUNTIME_VARIABLES.includes(name));

    this.#session = new WorkerSession({ folder: mirrored(folder), render: "none", mayImportTypeScript }, {
      permissions: permissions(this.#scratch, files),
      environment: Object.fromEntries(environment),
      megabytes,
    });
    const stop = (excess: string): void => void this.#session.kill(this.#excess ??= excess);
    this.#timers = [
      setTimeout(() => stop(`ran past the time limit of ${seconds} s`), seconds * 1000),
      setInterval(() => sizeOf(this.#scratch) > diskLimit && stop(`wrote more than ${megabytes} MB`), DISK_CHECK_MS),
    ];
  }

  /** After an outcome of `lost`, nothing more should be run. */
  async run(source: Source): Promise<Outcome> {
    if (this.#excess) {
      return { status: "lost", diagnostics: [{ message: `${source.name} ${this.#excess}`, labels: [] }] };
    }
    const { status, diagnostics } = await this.#session.run(source, () => {});
    const reworded = (message: string): string =>
      message.replace(DENO_REFUSAL, "this is not allowed in work that is marked");
    return { status, diagnostics: diagnostics.map((each) => ({ ...each, message: reworded(each.message) })) };
  }

  async close(): Promise<void> {
    this.#timers.forEach((timer) => clearTimeout(timer));
    await this.#session.kill("was shut down");
    Deno.removeSync(this.#scratch, { recursive: true });
  }
}
