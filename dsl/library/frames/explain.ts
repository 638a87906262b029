import { textOf } from "../../diagnostic.ts";
import { route, type Step } from "../../runtime/frames/route.ts";
import { anchorOf } from "../../runtime/frames/state.ts";
import { record, type Value } from "../../runtime/value.ts";
import type { Expression } from "../../syntax/tree.ts";
import { followsPosition, type Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { tableOf, TEXT, type Type } from "../../types/type.ts";
import { type Call, define } from "../define.ts";
import * as want from "../wants.ts";
import { isFramed, isState, type Member, membersOf } from "./subjects.ts";

type Line = Record<"from" | "to" | "by" | "terms", string>;

const MOVING_TERMS: Readonly<Record<Member, readonly string[]>> = {
  pos: [],
  vel: ["frame velocity", "transport ω × r"],
  acc: ["frame acceleration", "Coriolis", "centrifugal", "Euler"],
  att: [],
  rate: ["frame rate"],
};

/** The frame of each part of a value. A lone vector turns as an attitude does. */
function framesOf(type: Type): Map<Member, Frame | undefined> {
  if (isState(type)) return new Map([...membersOf(type)].map(([name, member]) => [name, member.frame]));
  return new Map(isFramed(type) ? [[type.kind === "point" ? "pos" : "att", type.frame]] : []);
}

function lineOf({ frame, up }: Step, members: readonly Member[]): Line {
  const { parent, summary, clock, inertial } = frame.traits;
  const shifts = typeof frame.edge === "function" ? !inertial : frame.edge!.origin.some((x) => x !== 0);
  const terms = ["rotation", ...shifts && members.includes("pos") ? ["origin"] : []];
  if (clock) {
    terms.push(...members.flatMap((name) => MOVING_TERMS[name]).filter((term) => shifts || !/frame [va]/.test(term)));
  }
  const [from, to] = up ? [frame, parent] : [parent, frame];
  return { from: String(from), to: String(to), by: summary, terms: terms.join(", ") };
}

/** The edges that the parts of a value cross on their way to `to`, each edge once. */
function linesTo(frames: ReadonlyMap<Member, Frame | undefined>, to: Frame): Line[] {
  const leaving = [...frames].flatMap(([name, frame]) => frame && frame !== to ? [{ name, frame }] : []);
  const level = (frame: Frame, from: Frame, to: Frame): Line => ({
    from: `${from}`,
    to: `${to}`,
    by: frame.traits.summary,
    terms: "rotation",
  });
  const crossed = leaving.flatMap(({ name, frame }) =>
    route(anchorOf(frame), anchorOf(to)).map((step) => ({ name, step }))
  );
  const byEdge = Map.groupBy(crossed, ({ step }) => step.frame);
  return [
    ...new Set(leaving.map(({ frame }) => frame).filter(followsPosition)).values().map((frame) =>
      level(frame, frame, anchorOf(frame))
    ),
    ...byEdge.values().map((uses) => lineOf(uses[0].step, uses.map(({ name }) => name))),
    ...followsPosition(to) && leaving.some(({ name }) => name !== "pos") ? [level(to, anchorOf(to), to)] : [],
  ];
}

/** How a value is written: its form, its time scale, or else its frame. */
function writtenAs({ type }: Value): string {
  const shown = isState(type) ? type.fields.get("pos")! : type;
  if (shown.kind === "instant") return shown.scale;
  return isFramed(shown) ? shown.form?.name ?? String(shown.frame ?? "value") : "value";
}

function linesOf(chain: Expression, result: Value, call: Call): Line[] {
  if (chain.kind !== "chain") return [];
  const subject = call.evaluateIn(record({}), chain.subject),
    before = framesOf(subject.type),
    after = framesOf(result.type);
  const changed = [...after].filter(([name, frame]) => frame && frame !== before.get(name));
  const to = changed.at(-1)?.[1],
    lines = to ? linesTo(new Map(changed.map(([name]) => [name, before.get(name) ?? before.get("pos")])), to) : [];
  const target = textOf(chain.target.span), form = writtenAs(subject);
  const isForm = !to ||
    (isFramed(result.type) || isState(result.type)) && target.startsWith(writtenAs(result)) &&
      writtenAs(result) !== `${to}`;
  const start = lines[0] && [...before.values()][0];
  if (start && form !== `${start}`) {
    lines.unshift({ from: form, to: `${start}`, by: "as Cartesian components", terms: "" });
  }
  if (isForm) {
    lines.push({ from: lines.at(-1)?.to ?? form, to: target, by: "the same value, written otherwise", terms: "" });
  }
  return [...linesOf(chain.subject, subject, call), ...lines];
}

export const explain = define({
  name: "explain",
  doc: "The steps that a chain takes, with the terms that each applies. Given two frames, the path between them.",
  example: "frame radar = enu(geodetic(32.4 deg, -106.4 deg, 1220 m))\nframe i = inertial(epoch: 0 s)\n" +
    "explain(aer(40 deg, 10 deg, 12 km) in radar at 60 s -> i -> spherical)",
  params: { chain: want.anything.describedAs("a chain of `->`, or a frame"), to: want.frame.optional() },
  type({ chain, to }, rule) {
    if (to ? chain.kind === "frame" : rule.expression("chain")?.kind === "chain") {
      return tableOf({ from: TEXT, to: TEXT, by: TEXT, terms: TEXT });
    }
    throw new Problem("there is no chain here to explain", {
      hint: "write it in the call, explain(p -> pad -> aer); or name two frames, explain(pad, eci)",
    });
  },
  run({ chain, to }, call) {
    const lines = chain.kind === "frame"
      ? linesTo(new Map((["pos", "vel", "acc"] as const).map((name) => [name, chain.type.frame])), to!)
      : linesOf(call.expression("chain")!, chain, call);
    return Object.fromEntries(
      (["from", "to", "by", "terms"] as const).map((name) => [name, lines.map((line) => line[name])]),
    );
  },
});
