// The `mechanization` declaration.
import {
  type GravityModel,
  type Mechanization,
  type NavigationFrame,
  preciseMechanization,
} from "../../../stdlib/inertial/mod.ts";
import { checkStep, methodOf } from "../../compile/mechanization/check.ts";
import { compileStep } from "../../compile/mechanization/compile.ts";
import { AXES, STEPS } from "../../compile/mechanization/steps.ts";
import { diagnosticAt, Failure, textOf } from "../../diagnostic.ts";
import { type Opaque, text, type Value } from "../../runtime/value.ts";
import { guessOrList } from "../../suggest.ts";
import type { Entry, StatementOf } from "../../syntax/tree.ts";
import { type Type, UNKNOWN } from "../../types/type.ts";
import { InputError } from "../../../stdlib/errors.ts";
import type { CheckContext, Declaration, RunContext } from "../define.ts";
import { objectKind } from "../object-kind.ts";
import { Mismatch, type Want } from "../want.ts";
import * as want from "../wants.ts";

interface Block {
  readonly mechanization: Mechanization;
  readonly source: string;
}

export const MECHANIZATION = objectKind<Block, NavigationFrame>("a mechanization", {
  view: (value): Value => text((value as Opaque<Block>).payload.source),
});

const GRAVITY_MODELS: readonly string[] = ["somigliana", "simplified", "j2"] satisfies GravityModel[];

interface Option {
  readonly frames: readonly NavigationFrame[];
  readonly want: Want<Partial<Mechanization>>;
}

const EVERYWHERE = Object.keys(AXES) as NavigationFrame[];
const { earthRate: STANDARD_RATE } = preciseMechanization();
/** `false` or a literal 0 turns a term off. */
const SWITCH = want.either(want.flag, want.integer(0, 0)).map(Boolean);

const OPTIONS: ReadonlyMap<string, Option> = new Map([
  ["gravity", {
    frames: EVERYWHERE,
    want: want.number("m/s^2").map((gravity) => {
      if (gravity >= 0) return { gravity };
      throw new InputError("gravity is given by its size, and points down", { hint: "leave out the minus sign" });
    }),
  }],
  ["earth_rate", {
    frames: ["ned", "ecef"],
    want: want.either(want.flag, want.number("rad/s")).map((rate) => ({
      earthRate: rate === true ? STANDARD_RATE : +rate,
    })),
  }],
  ["transport_rate", { frames: ["ned"], want: SWITCH.map((transportRate) => ({ transportRate })) }],
  ["hold_height", { frames: EVERYWHERE, want: want.flag.map((holdHeight) => ({ holdHeight })) }],
]);

function gravityModelOf({ name, value }: Entry): GravityModel | undefined {
  const isModel = name.text === "gravity" && value.kind === "name" && GRAVITY_MODELS.includes(value.name);
  return isModel ? value.name as GravityModel : undefined;
}

function checkOption(entry: Entry, option: Option, frame: NavigationFrame, context: CheckContext): void {
  const { name, value } = entry;
  if (!option.frames.includes(frame)) {
    const hint = `it belongs to ${option.frames.join(" and ")}, whose axes turn`;
    return context.report(diagnosticAt(name.span, `the equations in ${frame} have no \`${name.text}\``, hint));
  }
  if (gravityModelOf(entry)) return;
  if (name.text === "gravity" && value.kind === "name" && !context.lookUp(value.name)) {
    const hint = guessOrList(value.name, GRAVITY_MODELS, "models");
    return context.report(diagnosticAt(value.span, `there is no gravity model \`${value.name}\``, hint));
  }
  try {
    option.want.admit(context.typeOf(value));
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error;
    const wanted = name.text === "gravity" ? `${GRAVITY_MODELS.join(", ")} or ${error.wanted}` : error.wanted;
    context.report(diagnosticAt(value.span, `\`${name.text}\` must be ${wanted}, not ${error.found}`, error.hint));
  }
}

function check({ frame: word, entries }: StatementOf<"mechanization">, context: CheckContext): Type {
  const frame = EVERYWHERE.find((each) => each === word.text);
  if (!frame) {
    const hint = "the result can be moved to any other frame with `->`";
    context.report(diagnosticAt(word.span, `a mechanization is in ned, ecef or eci, not ${word.text}`, hint));
    return UNKNOWN;
  }
  const seen = new Set<string>();
  for (const entry of entries) {
    const { text: name, span } = entry.name, step = STEPS.get(name), option = OPTIONS.get(name);
    if (seen.has(name)) context.report(diagnosticAt(span, `\`${name}\` is given twice`));
    else if (step) checkStep(entry, step, frame, context);
    else if (option) checkOption(entry, option, frame, context);
    else {
      const hint = guessOrList(name, [...STEPS.keys(), ...OPTIONS.keys()], "steps and options");
      context.report(diagnosticAt(span, `a mechanization has no step or option \`${name}\``, hint));
    }
    seen.add(name);
  }
  return MECHANIZATION.typeWith(frame);
}

/** What one entry changes in the most accurate mechanization. */
function changeBy(entry: Entry, frame: NavigationFrame, context: RunContext): Partial<Mechanization> {
  const step = STEPS.get(entry.name.text), gravity = gravityModelOf(entry);
  if (gravity) return { gravity };
  try {
    if (step) return { [step]: methodOf(entry, step, frame) ?? compileStep(entry.value, step, frame, context) };
    return OPTIONS.get(entry.name.text)!.want.spec.take(context.evaluate(entry.value));
  } catch (error) {
    throw error instanceof InputError ? new Failure(diagnosticAt(entry.value.span, error.message, error.hint)) : error;
  }
}

export const mechanizationBlock: Declaration<"mechanization"> = {
  check,
  run({ entries, span }, type, context) {
    const frame = MECHANIZATION.infoOf(type)!, changes = entries.map((entry) => changeBy(entry, frame, context));
    const mechanization: Mechanization = Object.assign(preciseMechanization(frame), ...changes);
    return MECHANIZATION.value({ mechanization, source: textOf(span) }, { info: frame });
  },
};
