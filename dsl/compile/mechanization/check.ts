import { namedMethods, type NavigationFrame, type Step, type StepName } from "../../../stdlib/inertial/mod.ts";
import { diagnosticAt } from "../../diagnostic.ts";
import type { CheckContext } from "../../library/define.ts";
import { didYouMean } from "../../suggest.ts";
import type { Entry, Expression } from "../../syntax/tree.ts";
import { descendants } from "../../syntax/walk.ts";
import { unitHint } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { fits, over, samePowers, TIME, times } from "../../types/dimension.ts";
import { type Frame, sameAxes } from "../../types/frame.ts";
import { isRecord, mapFields, type Type } from "../../types/type.ts";
import { madeBy, STEPS, typeOfRegisters, visibleTo } from "./steps.ts";

/** The method that an entry names, if it is nothing but such a name. */
export function methodOf({ value }: Entry, step: StepName, frame: NavigationFrame): Step | undefined {
  return value.kind === "name" ? namedMethods(step, frame).get(value.name) : undefined;
}

/** Checks a typed step with the core's own rules, then that it gives what its place in the block needs. */
export function checkStep(entry: Entry, step: StepName, frame: NavigationFrame, context: CheckContext): void {
  if (methodOf(entry, step, frame)) return;
  const { name, value } = entry, names = mapFields(visibleTo(step, frame), typeOfRegisters);
  if (
    value.kind === "name" && !names.has(value.name) && (context.lookUp(value.name)?.kind ?? "function") === "function"
  ) {
    const methods = [...namedMethods(step, frame).keys()];
    const hint = didYouMean(value.name, methods) ?? `its methods are ${methods.join(", ")}`;
    return context.report(
      diagnosticAt(value.span, `\`${name.text}\` has no method \`${value.name}\` in ${frame}`, hint),
    );
  }
  if (usesLaterStep(value, step, frame, context)) return;
  const fault = resultFault(context.typeOf(value, names), step, frame);
  if (!fault) return;
  context.report({
    message: `the ${name.text} step must give ${fault.wanted}, not ${fault.found}`,
    labels: [{ span: resultOf(value).span, text: fault.found }],
    hint: fault.hint,
  });
}

function resultOf(expression: Expression): Expression {
  const last = expression.kind === "body" ? expression.statements.at(-1) : undefined;
  return last?.kind === "show" ? last.value : expression;
}

function usesLaterStep(expression: Expression, step: StepName, frame: NavigationFrame, context: CheckContext): boolean {
  const later = [...STEPS].slice([...STEPS.values()].indexOf(step));
  for (const [found] of descendants(expression)) {
    const node = found as Expression;
    if (node.kind !== "field" || node.subject.kind !== "name" || node.subject.name !== "new") continue;
    const maker = later.find(([, each]) => madeBy(each, frame, "next").has(node.name.text));
    if (!maker) continue;
    const message = `\`new.${node.name.text}\` is not known yet: the ${maker[0]} step makes it`;
    context.report(diagnosticAt(node.span, message, `the steps run in the order ${[...STEPS.keys()].join(", ")}`));
    return true;
  }
  return false;
}

interface Fault {
  readonly wanted: string;
  readonly found: string;
  readonly hint?: string;
}

function resultFault(given: Type, step: StepName, frame: NavigationFrame): Fault | undefined {
  const made = madeBy(step, frame, "next");
  if (given.kind === "unknown") return undefined;
  if (step === "attitude") return valueFault(given, made.get(given.kind === "rotation" ? "q" : "C")!.type);
  if (made.size === 1) return valueFault(given, [...made.values()][0].type);

  const wanted = "a record { lat:, lon:, h: }", names = isRecord(given) ? [...given.fields.keys()] : [];
  if (!isRecord(given)) return { wanted, found: describe(given) };
  if (names.length !== made.size || !names.every((name) => made.has(name))) {
    return { wanted, found: `one with ${names.join(", ")}` };
  }
  for (const [name, { type }] of made) {
    const fault = valueFault(given.fields.get(name)!, type);
    if (fault) return { ...fault, wanted: `\`${name}\` as ${fault.wanted}` };
  }
}

function valueFault(given: Type, wanted: Type): Fault | undefined {
  const fault = (hint?: string): Fault => ({ wanted: describe(wanted), found: describe(given), hint });
  if (given.kind === "unknown") return undefined;
  if (given.series) return fault("a step works on one row at a time");
  if (given.kind === "quantity" && wanted.kind === "quantity") {
    const has = given.dimension, needs = wanted.dimension;
    if (!given.anyUnit && !fits(has, needs) && !(wanted.shape.length === 2 && samePowers(has, needs))) {
      if (samePowers(times(has, TIME), needs)) return fault("is a factor dt missing?");
      return fault(samePowers(over(has, TIME), needs) ? "is there a factor dt too many?" : unitHint(has, needs));
    }
    if (!given.sketch && String(given.shape) !== String(wanted.shape)) return fault();
  } else if (given.kind !== "rotation" || wanted.kind !== "rotation") return fault();

  const differs = (a?: Frame, b?: Frame): boolean => !!a && !!b && !sameAxes(a, b);
  if (!differs(given.frame, wanted.frame) && !differs(given.from, wanted.from)) return undefined;
  return fault(wanted.from ? "an attitude takes body vectors to the block's frame" : "rotate it with the attitude");
}
