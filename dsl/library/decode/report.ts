// The account of a decoded stream, which every format of messages gives in the same shape.
import type { Account } from "../../../stdlib/formats/framing.ts";
import { build } from "../../runtime/build.ts";
import { list, record, type Table, type Value } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { isRecord, NUMBER, recordOf, type RecordType, tableOf, TEXT, type Type, UNKNOWN } from "../../types/type.ts";
import { Problem } from "../../types/problem.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";

/** Each count's name in a report, with its kind of problem and how a notice says one and several. */
const COUNTS: Record<string, readonly [kind: string, one: string, several: string]> = {
  bad_checksums: ["bad_checksum", "bad checksum", "bad checksums"],
  out_of_range: ["out_of_range", "value out of range", "values out of range"],
  truncated: ["truncated", "cut-off message", "cut-off messages"],
  malformed: ["malformed", "malformed message", "malformed messages"],
  unknown: ["unknown", "message of an unknown kind", "messages of unknown kinds"],
  gaps: ["gap", "gap", "gaps"],
};
const PROBLEMS = tableOf({ offset: NUMBER, length: NUMBER, kind: TEXT, message: NUMBER, field: TEXT, value: NUMBER });

/** The counts, and under them where each thing was found. */
function view(report: Value): Value {
  const { fields, extras } = report as Table, problems = extras?.get("problems");
  return problems?.rows ? list([record(fields), problems]) : record(fields);
}

function reportType(tallies: Iterable<string> = []): RecordType {
  const names = ["messages", ...Object.keys(COUNTS), ...tallies, "skipped_bytes"];
  return recordOf(new Map(names.map((name) => [name, NUMBER])), {
    extras: { problems: PROBLEMS },
    role: { name: "a report", view },
  });
}

/** The type of a decoded table, with its report. */
export function withReport(type: RecordType, tallies?: Iterable<string>): RecordType {
  return { ...type, extras: new Map([...type.extras ?? [], ["report", reportType(tallies)]]) };
}

/** The table with its report. */
export function reported(table: Table, account: Account, tallies: readonly string[] = []): Table {
  const problems = account.problems.toSorted((a, b) => a.offset - b.offset);
  const report = build(reportType(tallies), {
    messages: account.messages,
    ...Object.fromEntries(Object.entries(COUNTS).map(([name, [kind]]) => [name, account.count(kind)])),
    ...Object.fromEntries(tallies.map((name) => [name, account.count(name)])),
    skipped_bytes: account.skippedBytes,
    problems: build(PROBLEMS, {
      offset: problems.map(({ offset }) => offset),
      length: problems.map(({ length }) => length),
      kind: problems.map(({ kind }) => kind),
      message: problems.map(({ message }) => message ?? NaN),
      field: problems.map(({ field }) => field || null),
      value: problems.map(({ value }) => value ?? NaN),
    }),
  });
  return {
    ...table,
    type: withReport(table.type, tallies),
    extras: new Map([...table.extras ?? [], ["report", report]]),
  };
}

/** What a notice says of a stream, if anything was wrong with it. */
export function summaryOf(account: Account): string | undefined {
  const counted = (count: number, one: string, several: string): string => `${count} ${count === 1 ? one : several}`;
  const findings = [...account.counts].map(([kind, count]) => {
    const [, one, several] = Object.values(COUNTS).find(([known]) => known === kind) ??
      [kind, `${kind} message`, `${kind} messages`];
    return counted(count, one, several);
  });
  if (account.skippedBytes > 0) findings.push(counted(account.skippedBytes, "skipped byte", "skipped bytes"));
  if (findings.length === 0) return undefined;
  return `${counted(account.messages, "good message", "good messages")}, but ${
    findings.join(", ")
  }; report(…).problems says where`;
}

export const report = define({
  name: "report",
  doc:
    "What decoding found besides good messages. It counts `messages`, `bad_checksums`, `out_of_range`, `truncated`, " +
    "`malformed`, `unknown`, `gaps` and `skipped_bytes`; the table `problems` gives the offset of each finding.",
  example:
    'decode pair big_endian { sync 0xAA, x: u8, checksum xor8 }\nreport(unpack(hex("00 AA 01 AB AA 02 00"), pair))',
  params: { log: want.anything.describedAs("what `read`, `unpack` or `receive` decoded") },
  type({ log }): Type {
    const found = isRecord(log) ? log.extras?.get("report") : undefined;
    if (found || log.sketch) return found ?? UNKNOWN;
    throw new Problem(`expected decoded messages, but this is ${describe(log)} with no report`, {
      labels: { log: "" },
      hint: "give it the whole result of `read`, `unpack` or `receive`, not a part of it",
    });
  },
  run: ({ log }) => (log as Table).extras!.get("report")!,
});
