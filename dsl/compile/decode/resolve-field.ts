// Declares the names of a block, and turns its fields into items.
import { EXACT_BITS } from "../../../stdlib/formats/bits.ts";
import { MAX_MESSAGE_BYTES } from "../../../stdlib/formats/framing.ts";
import { Failure } from "../../diagnostic.ts";
import { didYouMean } from "../../suggest.ts";
import type { ClauseOf } from "../../syntax/decode-tree.ts";
import type { Expression, Word } from "../../syntax/tree.ts";
import type { Unit } from "../../types/units.ts";
import { fieldsIn, formulaOf } from "./formula.ts";
import { type Column, constantOf, type Count, type Field, isColumn, type Item, type Landmark } from "./layout.ts";
import { isUnscaled, isWide } from "./numeric.ts";
import { numericOf, numericType, wholeConstant } from "./resolve-numeric.ts";
import { type Meaning, type Place, refuse, refuseRepeatedName, Undecided } from "./scope.ts";

const RUNS = ["text", "bytes", "bits"];
const TYPES = "the types are uN, iN, smN, bcdN, f32, f64, bool, text(n), bytes(n), bits(n) and other blocks";

/** Advice for a type as C or a data sheet spells it. */
function respelt(type: string): string | undefined {
  const [, unsigned, width] = /^(u?)int(\d+)(?:_t)?$/i.exec(type) ?? [];
  if (width) return `write \`${unsigned ? "u" : "i"}${width}\``;
  if (/^[uif]\d+_?[lb]e$/.test(type)) {
    return "the block gives the byte order; `little_endian { … }` changes it for some fields";
  }
  return type === "float" ? "write `f32`" : type === "double" ? "write `f64`" : undefined;
}

export function isFieldType(type: Word): boolean {
  return RUNS.includes(type.text) || numericType(type) !== undefined;
}

export function declare(name: Word, meaning: Meaning, place: Place): void {
  const earlier = place.scope.find(name.text);
  if (earlier?.place.table === place.table) refuseRepeatedName(name, earlier.name);
  place.scope.names.set(name.text, { name, meaning, place });
}

export function countOf(expression: Expression, place: Place): Count {
  if (expression.kind === "name" && expression.name === "rest" && !place.scope.find("rest")) {
    return place.sized
      ? "rest"
      : refuse(expression.span, "`rest` needs a `sized` part around it, which says where it ends");
  }
  const count = formulaOf(expression, place, "number"), constant = constantOf(count) ?? 0;
  if (!Number.isInteger(constant) || constant < 0 || constant > MAX_MESSAGE_BYTES) {
    refuse(expression.span, `a count is a whole number from 0 to ${MAX_MESSAGE_BYTES}, not ${constant}`);
  }
  for (const field of fieldsIn(count)) field.sizing = true;
  return count;
}

export class FieldResolver {
  private ids = 0;
  /** The split fields that still lack bits, with those they have. */
  private readonly unfinished = new Map<Field, { name: Word; has: boolean[] }>();

  landmark(name: string): Landmark {
    return { id: this.ids++, name, placed: false, sizing: false };
  }

  /** Fields of one name in different branches share a column. */
  column(name: Word, holds: Column["holds"], unit: Unit | undefined, place: Place): Column {
    const { members, children } = place.table, known = members.get(name.text);
    if (children.has(name.text)) refuse(name.span, `\`${name.text}\` is a table in another branch`);
    if (known && isColumn(known) && known.holds === holds && known.unit?.text === unit?.text) {
      known.optional = true;
      return known;
    }
    if (known) {
      refuseRepeatedName(name, known.name, "fields in different branches share a name only if they share a unit");
    }
    const optional = !!place.conditional;
    const column: Column = { id: this.ids++, name, holds, unit, wide: false, optional };
    members.set(name.text, column);
    return column;
  }

  items(clause: ClauseOf<"field">, place: Place): Item[] {
    const { type } = clause;
    if (!type) return [this.laterPart(clause, place)];
    if (RUNS.includes(type.text)) return this.run(clause, type, place);
    if (numericType(type)) return this.number(clause, type, place);
    const guess = didYouMean(type.text, [...RUNS, "bool"]);
    refuse(type.span, `there is no type \`${type.text}\``, guess ?? respelt(type.text) ?? TYPES);
  }

  /** Called where a row or a branch ends. */
  refuseUnfinished(place: Place): void {
    for (const [field, { name, has }] of this.unfinished) {
      const meaning = place.scope.names.get(name.text)?.meaning;
      if (meaning?.kind !== "field" || meaning.field !== field) continue;
      const high = has.lastIndexOf(false), low = has.lastIndexOf(true, high) + 1;
      refuse(
        name.span,
        `bits ${high}..${low} of \`${name.text}\` are nowhere`,
        `add \`${name.text}: [${high}..${low}]\`; brackets pick bits, and several values are a \`repeat n { … }\``,
      );
    }
  }

  private field(clause: ClauseOf<"field">, holds: Column["holds"], place: Place, numeric?: Field["numeric"]): Field {
    const { name, part } = clause, { table, little } = place;
    if (name.text === "_") return { ...this.landmark("_"), table, little, numeric, used: false };
    const earlier = place.scope.find(name.text);
    if (earlier?.place.table === table) refuseRepeatedName(name, earlier.name);
    const column = this.column(name, holds, numeric?.unit, place);
    const field = { ...this.landmark(name.text), table, column, little, numeric, used: false };
    declare(name, { kind: "field", field, complete: !part, split: !!part }, place);
    return field;
  }

  private run(clause: ClauseOf<"field">, type: Word, place: Place): Item[] {
    const { size, options, part, span } = clause;
    if (!size) {
      refuse(type.span, `\`${type.text}\` needs a length`, `${type.text}(8), or ${type.text}(an_earlier_field)`);
    }
    if (part || options.steps.length > 0 || Object.keys(options).length > 1) {
      refuse(span, `\`${type.text}\` takes a length and nothing else`);
    }
    const count = countOf(size, place), field = this.field(clause, type.text === "text" ? "text" : "bytes", place);
    return marked(field, [{ kind: "run", field, count, step: type.text === "bits" ? 1 : 8, span }]);
  }

  private number(clause: ClauseOf<"field">, type: Word, place: Place): Item[] {
    const { name, part, span } = clause, numeric = numericOf(clause, place.block.surroundings);
    const field = this.field(
      clause,
      type.text === "bool" ? "boolean" : numeric.labels ? "text" : "number",
      place,
      numeric,
    );
    if (field.column && numeric.labels) field.column.labelled = true;
    if (field.column?.holds === "number") field.column.wide ||= isWide(numeric) && isUnscaled(numeric);
    if (!part) {
      return marked(field, [{ kind: "number", field, numeric, width: numeric.width, shift: 0, completes: true, span }]);
    }
    if (numeric.representation === "float" || numeric.width > EXACT_BITS || place.byField || !field.column) {
      refuse(span, `only a named whole number of up to ${EXACT_BITS} bits can be split, and not \`by_field\``);
    }
    this.unfinished.set(field, { name, has: Array(numeric.width).fill(false) });
    return marked(field, [this.laterPart(clause, place)]);
  }

  private laterPart({ name, part, span }: ClauseOf<"field">, place: Place): Item {
    const meaning = place.scope.names.get(name.text)?.meaning;
    if (meaning?.kind === "faulty") throw new Undecided();
    const progress = meaning?.kind === "field" ? this.unfinished.get(meaning.field) : undefined;
    if (meaning?.kind !== "field" || !progress) {
      refuse(
        name.span,
        `\`${name.text}\` is not a split field that lacks bits`,
        `start one as \`${name.text}: u10[9..8]\``,
      );
    }
    const { field } = meaning, { has } = progress;
    const [high, low] = [part!.low, part!.high ?? part!.low].map((bit) => wholeConstant(bit, place.block.surroundings));
    if (high < low || low < 0 || high >= has.length) {
      refuse(span, `give the higher bit first, from ${has.length - 1} down to 0`);
    }
    if (has.slice(low, high + 1).includes(true)) {
      const labels = [{ span, text: "" }, { span: progress.name.span, text: "the field starts here" }];
      throw new Failure({ message: `some of these bits of \`${name.text}\` have been read already`, labels });
    }
    meaning.complete = !has.fill(true, low, high + 1).includes(false);
    if (meaning.complete) this.unfinished.delete(field);
    const width = high - low + 1;
    return { kind: "number", field, numeric: field.numeric!, width, shift: low, completes: meaning.complete, span };
  }
}

export function marked(landmark: Landmark, items: Item[]): Item[] {
  const { span } = items[0];
  return [{ kind: "mark", landmark, edge: "start", span }, ...items, { kind: "mark", landmark, edge: "end", span }];
}
