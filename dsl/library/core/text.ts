import { formatValue } from "../../runtime/format.ts";
import type { Texts } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import { BOOLEAN, NOTHING, NUMBER, seriesOf, TEXT, unitOf } from "../../types/type.ts";
import { fromSI } from "../../types/units.ts";
import { define, type Definition } from "../define.ts";
import * as want from "../wants.ts";

const print = define({
  name: "print",
  doc: "Writes values as plain text on one line, a space between them.",
  example: 'let gap = 2.5 m\nprint("the gap is {gap -> ft}")',
  params: {},
  rest: "values",
  type: NOTHING,
  run(_, { rest, host }): void {
    const written = rest.map(({ value }) =>
      value.kind === "texts" && !value.type.series || !host.plainText ? formatValue(value) : host.plainText(value)
    );
    host.print(written.join(" "));
  },
});

const show = define({
  name: "show",
  doc: "Displays a value, as a line of its own would. It is for use inside functions.",
  example: "show(3 m)",
  params: { value: want.anything },
  type: NOTHING,
  run: ({ value }, { host }) => host.show(value),
});

const fixed = define({
  name: "fixed",
  doc: "A quantity as text, with so many digits after the point and with its unit.",
  example: "fixed(1 nmi -> km, 2)",
  params: { x: want.scalars(), digits: want.integer(0, 20) },
  type: TEXT,
  run({ x, digits }): (string | null)[] {
    const unit = unitOf(x.type);
    const written = (y: number): string => unit ? `${fromSI(y, unit).toFixed(digits)} ${unit.text}` : y.toFixed(digits);
    return Array.from(x.data, (y) => Number.isNaN(y) ? null : written(y));
  },
});

function eachText<T>(texts: Texts, change: (text: string, row: number) => T): (T | null)[] {
  return texts.data.map((text, row) => text === null ? null : change(text, row));
}

function search(name: string, doc: string, test: (text: string, part: string) => boolean): Definition {
  return define({
    name,
    doc,
    example: `${name}(["G01", "E11"], "G")`,
    params: { text: want.texts, part: want.text },
    type: BOOLEAN,
    run: ({ text, part }) => eachText(text, (each) => Number(test(each, part))).map((holds) => holds ?? NaN),
  });
}

function rewriting(name: string, doc: string, change: (text: string) => string): Definition {
  return define({
    name,
    doc,
    example: `${name}(" Gps ")`,
    params: { text: want.texts },
    type: TEXT,
    run: ({ text }) => eachText(text, change),
  });
}

const replace = define({
  name: "replace",
  doc: "Text with every occurrence of one part replaced by another.",
  example: 'replace("2024/05/01", "/", "-")',
  params: { text: want.texts, part: want.text, with: want.text },
  type: TEXT,
  run: ({ text, part, with: other }) => eachText(text, (each) => each.split(part).join(other)),
});

const substring = define({
  name: "substring",
  doc: "The characters from `start` up to but without `end`. Negative places count from the end.",
  example: 'substring("G07", 1)',
  params: { text: want.texts, start: want.integer(), end: want.integer().optional() },
  type: TEXT,
  run: ({ text, start, end }) => eachText(text, (each) => [...each].slice(start, end).join("")),
});

const split = define({
  name: "split",
  doc: "The parts of a string between separators, as a series.",
  example: 'split("G01,G07", ",")',
  params: { text: want.text, separator: want.text },
  type: seriesOf(TEXT),
  run: ({ text, separator }) => text.split(separator),
});

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

const number = define({
  name: "number",
  doc: "The bare number that text spells. Empty text is missing.",
  example: 'number("2.5e3") as m',
  params: { text: want.texts },
  type: NUMBER,
  run: ({ text }) =>
    eachText(text, (each, row) => {
      const digits = each.trim().replaceAll("−", "-");
      if (digits === "" || DECIMAL.test(digits)) return digits === "" ? NaN : Number(digits);
      throw new Problem(`${JSON.stringify(each)} is not a number`, { row: text.type.series ? row : undefined });
    }).map((x) => x ?? NaN),
});

export const TEXTS: readonly Definition[] = [
  ...[print, show, fixed, number],
  search("contains", "Whether text has this part in it.", (text, part) => text.includes(part)),
  search("starts_with", "Whether text starts with this part.", (text, part) => text.startsWith(part)),
  search("ends_with", "Whether text ends with this part.", (text, part) => text.endsWith(part)),
  rewriting("upper", "Text in upper case.", (text) => text.toUpperCase()),
  rewriting("lower", "Text in lower case.", (text) => text.toLowerCase()),
  rewriting("trim", "Text without the spaces at its ends.", (text) => text.trim()),
  ...[replace, substring, split],
];
