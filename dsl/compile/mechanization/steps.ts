// What each step of a block sees and must give: its type for the checker, and where the navigator keeps it.
import type { NavigationFrame, StepName } from "../../../stdlib/inertial/mod.ts";
import { RATIO } from "../../types/dimension.ts";
import { BODY, ECEF, Frame, NED } from "../../types/frame.ts";
import { attitudeIn, mapFields, quantity, recordOf, type Type, vectorIn } from "../../types/type.ts";

/** The steps in the order in which they run, by their names in a block. */
export const STEPS: ReadonlyMap<string, StepName> = new Map([
  ["attitude", "attitude"],
  ["specific_force", "specificForce"],
  ["velocity", "velocity"],
  ["position", "position"],
]);

/** Inside a block, `eci` is whichever textbook inertial frame a run will make. */
export const AXES: Readonly<Record<NavigationFrame, Frame>> = {
  ned: NED,
  ecef: ECEF,
  eci: new Frame({ summary: "the inertial frame of a mechanization", inertial: true }, "eci"),
};

/** A value in the navigator: the JavaScript for each of its numbers. */
export interface Register {
  readonly type: Type;
  readonly parts: readonly string[];
}

export type Registers = ReadonlyMap<string, Register>;

function vector(path: string, unit: string, frame: Frame, suffix = ""): Register {
  return { type: vectorIn(unit, frame), parts: [..."xyz"].map((axis) => `${path}.${axis}${suffix}`) };
}

/** What a step writes into the state `old` or `next`. */
export function madeBy(step: StepName, frame: NavigationFrame, state: "old" | "next"): Registers {
  const axes = AXES[frame],
    scalar = (name: string, unit: string): [string, Register] => [
      name,
      { type: quantity(unit), parts: [`${state}.${name}`] },
    ];
  switch (step) {
    case "attitude":
      return new Map([
        ["C", {
          type: { ...quantity(RATIO, 3, 3), frame: axes, from: BODY },
          parts: [..."xyz"].flatMap((row) => [..."xyz"].map((column) => `${state}.C.${row}${column}`)),
        }],
        ["q", { type: attitudeIn(axes), parts: [..."wxyz"].map((part) => `${state}.q.${part}`) }],
      ]);
    case "specificForce":
      return new Map(state === "next" ? [["f", vector("force", "m/s^2", axes)]] : []);
    case "velocity":
      return new Map([["v", vector(`${state}.v`, "m/s", axes)]]);
    case "position":
      return new Map(
        frame === "ned"
          ? [scalar("lat", "rad"), scalar("lon", "rad"), scalar("h", "m")]
          : [["r", vector(`${state}.r`, "m", axes)]],
      );
  }
}

/** The names in a step's scope. The Earth terms are those at the start of the interval. */
export function visibleTo(step: StepName, frame: NavigationFrame): Map<string, Register | Registers> {
  const axes = AXES[frame], order = [...STEPS.values()];
  const state = (steps: StepName[], name: "old" | "next"): Registers =>
    new Map(steps.flatMap((each) => [...madeBy(each, frame, name)]));
  return new Map<string, Register | Registers>([
    ["dt", { type: quantity("s"), parts: ["dt"] }],
    ["w", vector("increments.dtheta", "rad/s", BODY, " * perSecond")],
    ["f", vector("increments.dv", "m/s^2", BODY, " * perSecond")],
    ["w_ie", vector("start.w_ie", "rad/s", axes)],
    ["w_en", vector("start.w_en", "rad/s", axes)],
    ["g", vector("start.g", "m/s^2", axes)],
    ["old", state(order, "old")],
    ["new", state(order.slice(0, order.indexOf(step)), "next")],
  ]);
}

export function typeOfRegisters(registers: Register | Registers): Type {
  return "type" in registers ? registers.type : recordOf(mapFields(registers, ({ type }) => type));
}
