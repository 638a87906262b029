import { InputError } from "../../stdlib/errors.ts";
import { operator } from "../library/define.ts";
import { describe } from "../types/describe.ts";
import { BYTES, NUMBER, seriesOf, UNKNOWN } from "../types/type.ts";
import { build, numbers } from "./build.ts";
import { commonRows, rowAt, stack } from "./rows.ts";
import { type Closure, functionValue, list, NO_VALUE, record, scalar, text, truth, type Value } from "./value.ts";

export interface TypeScriptModule {
  readonly path: string;
  readonly functions: ReadonlyMap<string, Closure>;
  /** Runs the module. Checking never does. */
  load(): Promise<void>;
}

const DECLARED_EXPORT = /^\s*export\s+(?:async\s+)?(?:function\s*\*?|const|let)\s*([\p{L}_][\p{L}\d_]*)/gmu;
const LISTED_EXPORTS = /^\s*export\s*\{([^}]*)\}/gm;

/** A module's functions, found in its text, so that they can be checked for before any of it runs. */
export function typeScriptModule(path: string, source: string): TypeScriptModule {
  const names = [
    ...source.matchAll(DECLARED_EXPORT).map((match) => match[1]),
    ...source.matchAll(LISTED_EXPORTS).flatMap((match) => match[1].match(/[\p{L}\d_]+(?=\s*(?:,|$))/gu) ?? []),
  ];
  let exported: Record<string, unknown> = {};
  return {
    path,
    functions: new Map(names.map((name) => [name, foreignFunction(name, () => exported[name])])),
    async load(): Promise<void> {
      const { pathToFileURL } = await import("node:url");
      // The file's time in the address makes a notebook see an edited module when its cell runs again.
      const address = `${pathToFileURL(path)}?${Deno.statSync(path).mtime?.getTime()}`;
      exported = await import(address).catch((error) => {
        throw new InputError(`the module cannot be loaded: ${firstLine(error)}`);
      });
    },
  };
}

function firstLine(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).split("\n")[0];
}

/** Like any function it works row by row, so its author writes it for single values. A table is passed whole. */
function foreignFunction(name: string, find: () => unknown): Closure {
  return functionValue(operator({
    name,
    params: {},
    rest: "values",
    type: UNKNOWN,
    run(_, { rest, monitor }): Value | Promise<Value> {
      const fn = find(), args = rest.map(({ value }) => value);
      if (typeof fn !== "function") throw new InputError(`the module's \`${name}\` is not a function`);
      const callOn = (values: Value[], row?: number): Value | Promise<Value> => {
        const refuse = (error: unknown): never => {
          throw new InputError(`\`${name}\` failed: ${firstLine(error)}`, { row });
        };
        const plain = values.map(toPlain);
        try {
          const result = fn(...plain);
          return result instanceof Promise ? result.then(fromPlain, refuse) : fromPlain(result);
        } catch (error) {
          return refuse(error);
        }
      };
      const byRow = args.filter((arg) => arg.type.series && arg.kind !== "fields");
      if (byRow.length === 0) return callOn(args);
      const rows = commonRows(byRow);
      const results = Array.from({ length: rows }, (_, row) => {
        if (row % 4096 === 0) monitor.progress(row, rows);
        return callOn(args.map((arg) => byRow.includes(arg) ? rowAt(arg, row) : arg), row);
      });
      return results.some((result) => result instanceof Promise)
        ? Promise.all(results).then((values) => stack(values, NUMBER))
        : stack(results as Value[], NUMBER);
    },
  }));
}

/** SI numbers, strings, arrays and objects. Arrays are copies, so that the module cannot change a value. */
function toPlain(value: Value): unknown {
  const { series } = value.type;
  switch (value.kind) {
    case "numbers":
      if (series) return value.data.slice();
      return value.type.kind === "boolean"
        ? value.data[0] === 1
        : value.data.length === 1
        ? value.data[0]
        : [...value.data];
    case "texts":
    case "bytes":
      return structuredClone(series ? value.data : value.data[0]);
    case "list":
      return value.items.map(toPlain);
    case "fields":
      return Object.fromEntries([...value.fields].map(([name, field]) => [name, toPlain(field)]));
    default:
      throw new InputError(`${describe(value.type)} cannot be passed to TypeScript`);
  }
}

/** Numbers come back bare: the caller says what they measure with `as`. */
function fromPlain(plain: unknown): Value {
  if (plain === undefined) return NO_VALUE;
  if (plain === null) return scalar(NaN);
  if (typeof plain === "number" || typeof plain === "bigint") return scalar(Number(plain));
  if (typeof plain === "boolean") return truth(plain);
  if (typeof plain === "string") return text(plain);
  if (plain instanceof Uint8Array) return build(BYTES, plain);
  if (ArrayBuffer.isView(plain)) return numbers(seriesOf(NUMBER), Float64Array.from(plain as Float64Array));
  if (Array.isArray(plain)) {
    const isVector = plain.length > 0 && plain.every((item) => typeof item === "number");
    return isVector ? numbers({ ...NUMBER, shape: [plain.length] }, plain) : list(plain.map(fromPlain));
  }
  if (typeof plain !== "object") throw new InputError(`a ${typeof plain} cannot come back from TypeScript`);
  return record(new Map(Object.entries(plain).map(([name, field]) => [name, fromPlain(field)])));
}
