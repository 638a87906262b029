import type { NavigationFrame, Step, StepName } from "../../../stdlib/inertial/mod.ts";
import { halfCosine, halfSinc, SlowAngle } from "../../../stdlib/inertial/registers.ts";
import { diagnosticAt, Failure } from "../../diagnostic.ts";
import type { RunContext } from "../../library/define.ts";
import type { Expression } from "../../syntax/tree.ts";
import { mapFields, type QuantityType } from "../../types/type.ts";
import type { Numeric } from "./operations.ts";
import { madeBy, type Register, type Registers, typeOfRegisters, visibleTo } from "./steps.ts";
import { code, type Tape } from "./tape.ts";
import { type Traced, Tracer } from "./tracer.ts";

function loaded(tape: Tape, registers: Register | Registers): Traced {
  if (!("type" in registers)) return { kind: "record", fields: mapFields(registers, (each) => loaded(tape, each)) };
  const { type, parts } = registers, shape = type.kind === "rotation" ? "rotation" : (type as QuantityType).shape;
  return { kind: "numeric", numeric: { shape, terms: parts.map((part) => tape.emit(part)) } };
}

/** The JavaScript of a typed step that has passed `checkStep`: arithmetic on local numbers, then stores. */
function stepSource(expression: Expression, step: StepName, frame: NavigationFrame, context: RunContext): string {
  const tracer = new Tracer(context), { tape } = tracer, made = madeBy(step, frame, "next");
  const scope = mapFields(
    visibleTo(step, frame),
    (each) => ({ traced: loaded(tape, each), type: typeOfRegisters(each) }),
  );
  const result = tracer.trace(expression, scope), fields = tracer.fields(result);

  const store = (name: string, traced: Traced | undefined): string[] => {
    const { parts } = made.get(name)!, value: Numeric | undefined = traced && tracer.numeric(traced);
    if (value?.terms.length === parts.length) return parts.map((part, i) => `${part} = ${code(value.terms[i])};`);
    throw new Failure(
      diagnosticAt(expression.span, `this does not have the ${parts.length} numbers of \`new.${name}\``),
    );
  };
  const stores = step !== "attitude"
    ? [...made.keys()].flatMap((name) => store(name, made.size > 1 ? fields?.get(name) : result))
    : tracer.numeric(result).shape === "rotation"
    ? [...store("q", result), "next.C.setQuaternion(next.q);"]
    : [...store("C", result), "next.q.setMatrix(next.C);"];
  return [
    '"use strict";',
    ...tape.preamble,
    "return (navigator) => {",
    "const { old, next, increments, force, start } = navigator, dt = increments.dt, perSecond = 1 / dt;",
    ...tape.linesFor(stores),
    ...stores,
    "};",
  ].join("\n");
}

export function compileStep(expression: Expression, step: StepName, frame: NavigationFrame, context: RunContext): Step {
  const make = new Function("halfCosine", "halfSinc", "SlowAngle", stepSource(expression, step, frame, context));
  return { reads: "start", run: make(halfCosine, halfSinc, SlowAngle) };
}
