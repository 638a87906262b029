// From a decode block's syntax tree to its layout. Every mistake in a block that data cannot cause is found here.
import { MAX_MESSAGE_BYTES } from "../../../stdlib/formats/framing.ts";
import { LNAV_PARITY, LNAV_RECEIVER_PARITY } from "../../../stdlib/formats/lnav-parity.ts";
import { type Diagnostic, Failure, type Span, textOf } from "../../diagnostic.ts";
import { didYouMean, guessOrList } from "../../suggest.ts";
import type { Arm as ArmSyntax, Clause, ClauseOf, Range } from "../../syntax/decode-tree.ts";
import type { Expression, Word } from "../../syntax/tree.ts";
import { comparand, formulaOf, needsDecoder, operation, sortOf, TRUE } from "./formula.ts";
import type { Arm, Block, Formula, Item, Landmark, Layout, Table } from "./layout.ts";
import { columnsOf, isColumn } from "./layout.ts";
import { checksumOf } from "./resolve-checksum.ts";
import { countOf, declare, FieldResolver, isFieldType, marked } from "./resolve-field.ts";
import { type Place, refuse, refuseRepeatedName, Scope, Undecided } from "./scope.ts";
import { addPhases, sizeOf, sizeOfItem } from "./size.ts";

const CODINGS = new Map([["lnav_parity", LNAV_PARITY], ["lnav_receiver_parity", LNAV_RECEIVER_PARITY]]);
const ORDERS = ["big_endian", "little_endian"];
const MOST_CLAUSES = 20_000;
const ALLOWED_BY_FIELD = ["field", "let", "carry", "use", "if", "match", "group"];

/** Reports a block's mistakes. There is no layout if it has any, or needs what only running will tell. */
export function resolveLayout(block: Block, report: (diagnostic: Diagnostic) => void): Layout | undefined {
  const resolver = new Resolver(report);
  return resolver.attempt(() => resolver.layout(block));
}

function isLittle(order: Word): boolean {
  if (ORDERS.includes(order.text)) return order.text === "little_endian";
  refuse(order.span, `\`${order.text}\` is not a byte order`, guessOrList(order.text, ORDERS, "orders"));
}

/** The bytes of a string or a hexadecimal number in the order written, or the bits of a binary number. */
function markParts(mark: Expression): { value: number; width: number }[] {
  const bytes = (values: Iterable<number>) => [...values].map((value) => ({ value, width: 8 }));
  const written = textOf(mark.span).replaceAll("_", ""), digits = written.slice(2);
  if (mark.kind === "text" && mark.holes.length === 0 && mark.parts[0]) {
    return bytes(new TextEncoder().encode(mark.parts[0]));
  }
  if (mark.kind === "number" && written.startsWith("0x") && digits.length % 2 === 0) {
    return bytes(digits.match(/../g)!.map((pair) => parseInt(pair, 16)));
  }
  const width = digits.length * (written.startsWith("0x") ? 4 : 1);
  if (mark.kind === "number" && /^0[xb]/.test(written) && width <= 32) return [{ value: mark.value, width }];
  refuse(mark.span, "a sync is text, or a number whose digits show its width", 'as in "MAC2", 0xB562 or 0b1011');
}

function checkBoundaries(items: readonly Item[], phase?: number): void {
  for (const item of items) {
    if (item.kind === "boundary" && phase !== 0) {
      refuse(item.span, "the byte order can change only between whole bytes");
    }
    if (item.kind === "choice") item.arms.forEach((arm) => checkBoundaries(arm.items, phase));
    else if (item.kind === "coded") checkBoundaries(item.items, 0);
    else if (item.kind === "sized") checkBoundaries(item.items, phase);
    else if ("items" in item) checkBoundaries(item.items, sizeOf(item.items).phase === 0 ? phase : undefined);
    phase = addPhases(phase, sizeOfItem(item).phase);
  }
}

class Resolver {
  private readonly fields = new FieldResolver();
  private readonly tables: Table[] = [];
  private readonly tallies = new Map<string, Uint8Array>();
  /** The tables that more than one branch fills. */
  private readonly shared = new Set<Table>();
  private readonly used = new Set<Block>();
  private clauses = 0;
  private failed = false;

  constructor(private readonly report: (diagnostic: Diagnostic) => void) {}

  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof Failure) this.report(error.diagnostic);
      else if (!(error instanceof Undecided)) throw error;
      this.failed = true;
    }
  }

  layout(block: Block): Layout {
    const { order, clauses } = block.body, root = this.newTable(block.name);
    const start = this.fields.landmark(block.name);
    const place: Place = { block, start, table: root, scope: new Scope(), little: isLittle(order) };
    const items: Item[] = [
      { kind: "mark", landmark: start, edge: "start", span: order.span },
      ...this.closed(clauses, place),
    ];
    if (this.failed) throw new Undecided();
    const unaligned = clauses.some((clause) => clause.kind === "unaligned"), { least } = sizeOf(items);
    if (least === 0) refuse(order.span, "a message of this block could be empty", "start it with a sync or a field");
    if (least > 8 * MAX_MESSAGE_BYTES) refuse(order.span, `a message cannot be longer than ${MAX_MESSAGE_BYTES} bytes`);
    checkBoundaries(items, unaligned ? undefined : 0);
    for (const table of this.shared) columnsOf(table).forEach((column) => column.optional = true);
    const { tables, tallies } = this;
    return { name: block.name, root, tables, items, blocks: [...this.used, block], unaligned, tallies };
  }

  private newTable(name: string, parent?: Table): Table {
    const table: Table = { id: this.tables.length, name, parent, members: new Map(), children: new Map() };
    this.tables.push(table);
    parent?.children.set(name, table);
    return table;
  }

  private sequence(clauses: Clause[], place: Place): Item[] {
    return clauses.flatMap((clause) => {
      if (++this.clauses > MOST_CLAUSES) {
        refuse(clause.span, `with its nested blocks this one has over ${MOST_CLAUSES} clauses`);
      }
      if (clause.kind !== "field" && clause.kind !== "checksum" || this.clauses > MOST_CLAUSES / 2) {
        return this.clause(clause, place);
      }
      // After a mistake in one of these, the rest of the block can still be checked.
      const items = this.attempt(() => this.clause(clause, place));
      if (!items && clause.kind === "field") {
        place.scope.names.set(clause.name.text, { name: clause.name, meaning: { kind: "faulty" }, place });
      }
      return items ?? [];
    });
  }

  /** The clauses of a scope that ends with them. */
  private closed(clauses: Clause[], place: Place): Item[] {
    const items = this.sequence(clauses, place);
    this.fields.refuseUnfinished(place);
    return items;
  }

  private clause(clause: Clause, place: Place): Item[] {
    const { span } = clause;
    if (place.byField && (!ALLOWED_BY_FIELD.includes(clause.kind) || clause.kind === "group" && clause.name)) {
      refuse(span, "a repeat that is sent `by_field` holds only fields, conditions, `let` and `carry`");
    }
    const perRow = (items: Item[]): Item[] =>
      place.byField && items.length > 0 ? [{ kind: "each", table: place.table, items, span }] : items;

    switch (clause.kind) {
      case "field": {
        const { name, type } = clause,
          isNested = type && !isFieldType(type) && place.block.surroundings.block(type.text);
        if (!isNested) return perRow(this.fields.items(clause, place));
        if (clause.span.end !== type.span.end) refuse(span, "a nested block takes no size, scale or unit");
        return this.clause({ kind: "group", name, clauses: [{ kind: "use", format: type, span }], span }, place);
      }
      case "sync":
        return clause.marks.flatMap(markParts).map((part) => ({ kind: "sync", ...part, little: place.little, span }));
      case "tally":
        return this.tally(clause, place);
      case "unaligned":
        if (!place.block.body.clauses.includes(clause)) refuse(span, "`unaligned` belongs at the top of a block");
        return [];
      case "checksum":
        return this.checksum(clause, place);
      case "let":
        return perRow(this.derived(clause, place));
      case "carry":
        return perRow([this.carry(clause, place)]);
      case "use":
        return this.nested(clause.format, place);
      case "group":
        if (clause.name) return this.child({ ...clause, name: clause.name }, place);
        return this.ordered(clause.clauses, clause.order ? isLittle(clause.order) : place.little, place, span);
      case "repeat":
        return this.child(clause, place);
      case "sized":
        return [this.sized(clause, place)];
      case "coded":
        return [this.coded(clause, place)];
      case "if": {
        const condition = formulaOf(clause.condition, place, "boolean");
        const [then, otherwise] = this.branches([clause.then, clause.otherwise], place);
        const arms = [{ condition, items: then, implies: [] }, { condition: TRUE, items: otherwise, implies: [] }];
        return [this.choice(arms, [], place, span)];
      }
      case "match":
        return [this.match(clause, place)];
    }
  }

  private ordered(clauses: Clause[], little: boolean, place: Place, span: Span): Item[] {
    const items = this.sequence(clauses, { ...place, little });
    return little === place.little ? items : [{ kind: "boundary", span }, ...items, { kind: "boundary", span }];
  }

  private nested({ text, span }: Word, place: Place): Item[] {
    const { surroundings } = place.block, block = surroundings.block(text), start = this.fields.landmark(text);
    if (!block) {
      refuse(span, `there is no decode block \`${text}\``, "a nested block is declared before the one that uses it");
    }
    const items = this.ordered(block.body.clauses, isLittle(block.body.order), { ...place, block, start }, span);
    this.used.add(block);
    return [{ kind: "mark", landmark: start, edge: "start", span }, ...items];
  }

  private tally({ name, mark }: ClauseOf<"tally">, place: Place): Item[] {
    const parts = markParts(mark);
    if (parts[0].width !== 8) refuse(mark.span, "a tally counts a mark of whole bytes");
    if (
      /^(messages|bad_checksums?|out_of_range|truncated|skipped(_bytes)?|malformed|unknown|gaps?|problems)$/.test(
        name.text,
      )
    ) {
      refuse(name.span, `a report already has \`${name.text}\``);
    }
    if (!place.table.parent) this.tallies.set(name.text, Uint8Array.from(parts, (part) => part.value));
    return [];
  }

  private checksum(clause: ClauseOf<"checksum">, place: Place): Item[] {
    const landmark = ({ text, span }: Word): Landmark => {
      const declared = place.scope.find(text), meaning = declared?.meaning;
      if (!declared) refuse(span, `there is no earlier field \`${text}\``, didYouMean(text, place.scope.allNames()));
      if (meaning?.kind === "faulty") throw new Undecided();
      if (meaning?.kind !== "field" && meaning?.kind !== "table" || declared.place.coded !== place.coded) {
        refuse(span, `\`${text}\` has no certain place in the message`, "name a field outside any branch");
      }
      return meaning.kind === "field" ? meaning.field : meaning.landmark;
    };
    const { span } = clause, { little } = place, here = this.fields.landmark("checksum");
    const from = clause.from ? landmark(clause.from) : place.start, to = clause.to ? landmark(clause.to) : here;
    if (to.id < from.id) refuse(span, `\`${to.name}\` comes before \`${from.name}\``);
    from.placed = to.placed = true;
    const parts = checksumOf(clause, place.block.surroundings);
    const items = (little ? parts.toReversed() : parts).map((checksum): Item => ({
      kind: "checksum",
      checksum,
      from,
      to,
      little,
      span,
    }));
    return [
      { kind: "mark", landmark: here, edge: "start", span },
      { kind: "mark", landmark: here, edge: "end", span },
      ...items,
    ];
  }

  private derived({ name, value, span }: ClauseOf<"let">, place: Place): Item[] {
    const { table, block } = place, known = table.members.get(name.text);
    const formula = needsDecoder(value, place) ? formulaOf(value, place) : undefined;
    // The expression keeps the names that it sees now.
    const scope = new Scope();
    for (const visible of place.scope.allNames()) scope.names.set(visible, place.scope.find(visible)!);
    declare(name, { kind: "let", value, place: { ...place, scope } }, place);
    if (formula) {
      const column = this.fields.column(name, sortOf(formula), undefined, place);
      return [{ kind: "computed", column, value: formula, table, span }];
    }
    if (known && (isColumn(known) || known.value !== value)) {
      refuseRepeatedName(name, known.name, "write one `let` after the branches, with `if … then … else`");
    }
    if (table.children.has(name.text)) refuse(name.span, `\`${name.text}\` is a table in another branch`);
    table.members.set(name.text, { name, value, block });
    return [];
  }

  private carry({ table: { text, span }, row }: ClauseOf<"carry">, place: Place): Item {
    const { table } = place, meaning = place.scope.find(text)?.meaning;
    if (meaning?.kind !== "table" || meaning.table.parent !== table.parent) {
      refuse(span, `\`${text}\` is not an earlier repeat beside this one`);
    }
    if (place.conditional || table.carries && table.carries !== meaning.table) {
      refuse(span, "a repeat carries one other table, in all of its rows");
    }
    table.carries = meaning.table;
    return { kind: "carry", table, sibling: meaning.table, row: formulaOf(row, place, "number"), span };
  }

  /** A repeat, or a named group, which is a repeat of one. */
  private child(clause: ClauseOf<"repeat"> | ClauseOf<"group"> & { name: Word }, place: Place): Item[] {
    const { name, span } = clause, isRepeat = clause.kind === "repeat", byField = isRepeat && clause.byField;
    const count = isRepeat ? countOf(clause.count, place) : TRUE, member = place.table.members.get(name.text);
    if (name.text === "_") refuse(name.span, "a repeat or a group needs a name", "spare bits are `_: bits(n)`");
    if (name.text === "report" && !place.table.parent) refuse(name.span, "a decoded log already has a `report`");
    if (member) refuseRepeatedName(name, member.name);
    const known = place.table.children.get(name.text), table = known ?? this.newTable(name.text, place.table);
    if (known) this.shared.add(known);
    table.single = (table.single ?? true) && !isRepeat;

    const landmark = this.fields.landmark(name.text), repeated = isRepeat ? table : place.repeated;
    const inner = { ...place, table, scope: new Scope(place.scope), repeated, byField, conditional: false };
    const items = this.closed(clause.clauses, inner);
    declare(name, { kind: "table", table, landmark }, place);
    if (isRepeat && !this.failed && sizeOf(items).least === 0) {
      refuse(span, "each row of a repeat must take at least one bit");
    }
    if (byField && count === "rest") refuse(span, "a repeat that is sent `by_field` needs a count");
    return marked(landmark, [{ kind: "repeat", table, count, byField, items, span }]);
  }

  private sized({ size, clauses, span }: ClauseOf<"sized">, place: Place): Item {
    const count = countOf(size, place), items = this.sequence(clauses, { ...place, sized: true });
    if (count === "rest") refuse(size.span, "`sized` takes a number of bytes");
    const item: Item = { kind: "sized", count, items, span }, room = sizeOfItem(item), { least } = sizeOf(items);
    if (room.fixed && least > room.least) refuse(span, `its fields take ${least} bits, and it has ${room.least}`);
    return item;
  }

  private coded({ coding: { text, span }, clauses }: ClauseOf<"coded">, place: Place): Item {
    const coding = CODINGS.get(text), start = this.fields.landmark(text);
    if (!coding) refuse(span, `there is no coding \`${text}\``, guessOrList(text, CODINGS.keys(), "codings"));
    const items = this.sequence(clauses, { ...place, start, sized: true, coded: start }), size = sizeOf(items);
    if (size.least > coding.dataBits || !this.failed && size.fixed && size.least !== coding.dataBits) {
      refuse(span, `\`${text}\` holds ${coding.dataBits} bits, but these fields take ${size.least}`);
    }
    return { kind: "coded", coding, items: [{ kind: "mark", landmark: start, edge: "start", span }, ...items], span };
  }

  /** Branches may use the same names as each other, but nothing after them may. */
  private branches(bodies: Clause[][], place: Place): Item[][] {
    const scopes = bodies.map(() => new Scope(place.scope));
    const resolved = bodies.map((body, i) => this.closed(body, { ...place, scope: scopes[i], conditional: true }));
    for (const [key, declared] of scopes.flatMap((scope) => [...scope.names])) {
      place.scope.names.set(key, { ...declared, meaning: { kind: "conditional" } });
    }
    return resolved;
  }

  private choice(arms: Arm[], subjects: Formula[], place: Place, span: Span): Item {
    const perRow = (formula: Formula): boolean =>
      formula.kind === "index"
        ? formula.table === place.table
        : formula.kind === "mask"
        ? !!formula.nth && perRow(formula.nth)
        : formula.kind === "operation" && formula.operands.some(perRow);
    if (place.byField && arms.some((arm) => perRow(arm.condition))) {
      refuse(
        span,
        "in a repeat that is sent `by_field`, a condition is the same for all rows, so it cannot use `index`",
      );
    }
    return { kind: "choice", arms, subjects, span };
  }

  private match(clause: ClauseOf<"match">, place: Place): Item {
    const subjects = clause.subjects.map((subject) => formulaOf(subject, place));
    const heads = clause.arms.map((arm) => armHead(arm, subjects, place));
    const last = heads.findIndex((head) => head.condition === TRUE);
    if (last >= 0 && last < heads.length - 1) refuse(clause.arms[last + 1].span, "an arm after `else` is never taken");
    const bodies = this.branches(clause.arms.map((arm) => [arm.body]), place);
    return this.choice(heads.map((head, i) => ({ ...head, items: bodies[i] })), subjects, place, clause.span);
  }
}

function armHead({ patterns, guard, span }: ArmSyntax, subjects: Formula[], place: Place): Omit<Arm, "items"> {
  if (patterns && patterns.length !== subjects.length) {
    const hint = "commas stand between the values of different fields, and `or` between choices for one";
    refuse(span, `this arm has ${patterns.length} values, and the match is on ${subjects.length}`, hint);
  }
  const fits = (subject: Formula, { low, high }: Range): Formula => {
    if (!high) return operation("==", subject, comparand(subject, low, place));
    if (sortOf(subject) !== "number") refuse(low.span, "only numbers have ranges");
    const [least, most] = [low, high].map((limit) => formulaOf(limit, place, "number"));
    return operation("and", operation(">=", subject, least), operation("<=", subject, most));
  };
  const joined = (operator: string, terms: Formula[]) => terms.reduce((a, b) => operation(operator, a, b));
  const pattern = patterns
    ? joined("and", patterns.map((ranges, i) => joined("or", ranges.map((range) => fits(subjects[i], range)))))
    : TRUE;
  const implies = (patterns ?? []).flatMap(([first, ...others], i): Arm["implies"] => {
    const subject = subjects[i], value = comparand(subject, first.low, place), isSingle = !first.high && !others.length;
    return subject.kind === "field" && value.kind === "constant" && isSingle ? [[subject.field, value.value]] : [];
  });
  return {
    pattern,
    implies,
    condition: guard ? operation("and", pattern, formulaOf(guard, place, "boolean")) : pattern,
  };
}
