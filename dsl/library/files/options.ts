// The named arguments of `read` and `write`.
import type { TableOptions } from "../../../stdlib/formats/table/options.ts";
import { formatValue } from "../../runtime/format.ts";
import type { Value } from "../../runtime/value.ts";
import { guessOrList } from "../../suggest.ts";
import { Problem } from "../../types/problem.ts";
import { findUnit } from "../../types/units.ts";
import type { Call, Params, RestArgument } from "../define.ts";
import type { FileContext, FileFormat } from "../format.ts";
import * as want from "../wants.ts";

const names = want.whole(want.texts).map(({ data }) => data.map((text) => text ?? ""));
const cells = want.whole(want.either(want.texts, want.scalars(""))).map((series) =>
  Array.from({ length: series.rows }, (_, row) => formatValue(series, row))
);

/** What settles a doubt about a table. */
export const TABLE_PARAMS = {
  columns: names.optional().named(),
  separator: want.text.optional().named(),
  decimal: want.choice([".", ","]).optional().named(),
  dates: want.choice(["dmy", "mdy", "ymd"]).optional().named(),
  encoding: want.text.optional().named(),
  skip: want.integer(0).optional().named(),
  missing: cells.optional().named(),
  text: names.optional().named(),
  sheet: want.text.optional().named(),
};

export const TABLE_OPTIONS = Object.keys(TABLE_PARAMS);

export function tableOptions({ options }: FileContext): TableOptions {
  const given = Object.entries(TABLE_PARAMS).filter(([name]) => options.has(name));
  const taken = Object.fromEntries(given.map(([name, { spec }]) => [name, spec.take(options.get(name)!)]));
  return { ...taken, isUnit: (unit) => findUnit(unit) !== undefined };
}

/** Refuses a named argument that no format takes. */
export function checkOptions(rest: readonly RestArgument[], own: Params, formats: readonly FileFormat[]): void {
  const known = [...new Set([...Object.keys(own), ...formats.flatMap((format) => format.options ?? [])])];
  const unknown = rest.find(({ name }) => !known.includes(name ?? ""));
  if (!unknown) return;
  throw new Problem(`there is no option \`${unknown.name}:\``, {
    hint: guessOrList(unknown.name ?? "", known, "options"),
    labels: { [rest.indexOf(unknown)]: "not known" },
    certain: true,
  });
}

/** Notices from a reader or a writer get the file's name. */
export function contextOf(call: Call, name: string, own: readonly string[] = []): FileContext {
  const options = new Map<string, Value>(call.rest.map((argument) => [argument.name!, argument.value]));
  for (const option of own) if (call.expression(option)) options.set(option, call.value(option)!);
  const { monitor, library, lookUp } = call;
  const notice = (message: string) => monitor.notice(message.includes(name) ? message : `${name}: ${message}`);
  return {
    name,
    library,
    options,
    lookUp,
    monitor: { notice, progress: (done, total) => monitor.progress(done, total) },
  };
}

/** An option that has no effect would let the user believe that it had. */
export function refuseUnused({ options }: FileContext, format: FileFormat): void {
  const unused = options.keys().find((name) => !format.options?.includes(name));
  if (unused) throw new Problem(`\`${unused}:\` does not apply to ${format.name} files`);
}
