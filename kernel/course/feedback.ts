// What marking produces: a table for the teacher, and a page for each student.
import { basename } from "node:path";
import { renderDiagnostic } from "../../dsl/render-diagnostic.ts";
import { formatRows } from "../csv.ts";
import { escapeMarkup } from "../display/markup.ts";
import { page, preformatted } from "../notebook/page.ts";
import { checksOf, earned, type Marks, sumOf, type Verdict } from "./grade.ts";
import type { Master } from "./master.ts";

const MOST_ERRORS = 20;
const LONGEST_ERROR = 4000;

function pointsFor({ check, result }: Verdict): number {
  return result === "passed" ? check.points : 0;
}

export function marksCsv(master: Master, all: readonly Marks[]): string {
  const checks = checksOf(master);
  return formatRows([
    ["student", "points", "possible", ...checks.map(({ title }) => title), "notes", "file"],
    ...all.map((marks) => {
      const { submission: { student, path }, verdicts, notes } = marks;
      return [student, earned(marks), sumOf(checks), ...verdicts.map(pointsFor), notes.join(". "), path];
    }),
  ]);
}

export function feedbackHtml(master: Master, marks: Marks): string {
  const title = `${basename(master.document.path, ".ipynb")}: ${marks.submission.student}`;
  const error = (text: string): string => preformatted("error", text.slice(0, LONGEST_ERROR));
  const section = (heading: string, items: string[]): string[] =>
    items.length > 0 ? [`<h2>${heading}</h2>`, ...items] : [];

  // A hidden check's code, and the values it expects, stay hidden.
  const failures = marks.verdicts.filter(({ check, result }) => result === "failed" && !check.hidden)
    .map(({ diagnostics }) => error(diagnostics.map((each) => renderDiagnostic(each)).join("\n\n")));
  const body = [
    `<h1>${escapeMarkup(title)}</h1>`,
    `<p><strong>${earned(marks)} of ${sumOf(checksOf(master))} points</strong></p>`,
    "<table><tr><th>check</th><th>result</th><th>points</th></tr>",
    ...marks.verdicts.map(verdictRow),
    "</table>",
    ...section("Notes", marks.notes.map((note) => `<p>${escapeMarkup(note[0].toUpperCase() + note.slice(1))}.</p>`)),
    ...section("Errors in your cells", marks.errors.slice(0, MOST_ERRORS).map((each) => error(renderDiagnostic(each)))),
    ...section("Why visible checks failed", failures),
  ];
  return page(title, body.join("\n"));
}

function verdictRow(verdict: Verdict): string {
  const { check, result } = verdict;
  return `<tr><td>${escapeMarkup(check.title)}${check.hidden ? " (hidden)" : ""}</td>` +
    `<td class="${result === "passed" ? "passed" : "failed"}">${result}</td>` +
    `<td>${pointsFor(verdict)} of ${check.points}</td></tr>`;
}
