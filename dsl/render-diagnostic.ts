import { type Diagnostic, type Label, positionOf, type Source } from "./diagnostic.ts";

type Paint = (text: string) => string;
const WIDEST_LINE = 160;

/** The one place where an error becomes text: the message, the source lines with their labels, then the hint. */
export function renderDiagnostic(diagnostic: Diagnostic, { color = false }: { color?: boolean } = {}): string {
  const red: Paint = (text) => color ? `\x1b[31m${text}\x1b[0m` : text;
  const lineNumbers = diagnostic.labels.map(({ span }) => positionOf(span.source, span.start).line);
  const margin = " ".repeat(Math.max(2, String(Math.max(0, ...lineNumbers)).length));
  const lines = [`${red("error:")} ${diagnostic.message}`];

  for (const [source, labels] of Map.groupBy(diagnostic.labels, (label) => label.span.source)) {
    const { line, column } = positionOf(source, labels[0].span.start);
    lines.push(`${margin}┌─ ${source.name}:${line}:${column}`);
    const byLine = Map.groupBy(labels, (label) => positionOf(source, label.span.start).line);
    for (const [number, onLine] of [...byLine].sort(([a], [b]) => a - b)) {
      const [code, ...marks] = excerpt(source, onLine);
      lines.push(`${String(number).padStart(margin.length)}│ ${code}`);
      lines.push(...marks.map((mark) => `${margin}│ ${red(mark)}`));
    }
  }
  if (diagnostic.hint) lines.push(`${margin}= ${diagnostic.hint.replaceAll("\n", `\n${margin}  `)}`);
  return lines.join("\n");
}

/** Hides the text given as `password:` or bound to a name that ends so. Every character keeps its place. */
function withoutPasswords(text: string): string {
  const literal = /(password\s*[:=]\s*)("(?:[^"\\\n]|\\.)*|'[^'\n]*)/gi;
  return text.replace(literal, (_, name: string, quoted: string) => name + quoted[0].padEnd(quoted.length, "*"));
}

/** One line of source, its underlines with the last label beside them, and a line for each other label. */
function excerpt({ text }: Source, labels: Label[]): string[] {
  const sorted = labels.toSorted((a, b) => a.span.start - b.span.start);
  const first = sorted[0].span.start;
  const lineStart = first === 0 ? 0 : text.lastIndexOf("\n", first - 1) + 1;
  const start = first - lineStart > WIDEST_LINE ? first - WIDEST_LINE / 2 : lineStart;
  const code = withoutPasswords(text).slice(start, start + 2 * WIDEST_LINE).split(/\r?\n/)[0].replace(/\p{Cc}/gu, " ");
  const columnOf = (offset: number): number => [...code.slice(0, offset - start)].length;

  let underline = "";
  for (const { span } of sorted) {
    const from = columnOf(span.start);
    underline = underline.padEnd(from).padEnd(Math.max(from + 1, columnOf(span.end)), "─");
  }
  const others = sorted.slice(0, -1).reverse().filter((label) => label.text);
  return [
    code,
    `${underline} ${sorted.at(-1)!.text}`.trimEnd(),
    ...others.map((label) => " ".repeat(columnOf(label.span.start)) + label.text),
  ];
}
