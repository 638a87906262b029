// The course in notebooks/course: each part is a master whose checks tell right answers from wrong ones.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { hasSeed, studentCopy } from "../../../kernel/course/assign.ts";
import { checksOf, earned, gradeSubmission, sumOf } from "../../../kernel/course/grade.ts";
import { type Master, readMaster } from "../../../kernel/course/master.ts";
import { showsMistake } from "../../../kernel/notebook/execute.ts";
import { folderWith } from "../../support/command.ts";
import { session } from "../../support/language.ts";
import { ROOT } from "../../support/outside.ts";

type Slip = [right: string, wrong: string];

/** A typical mistake for each exercise, in order. The last of each part gets past the visible check. */
const SLIPS: Record<string, Slip[]> = {
  "1-frames-and-rotations": [
    ["[0, cos(angle), -sin(angle)]", "[0, cos(angle), sin(angle)]"],
    ["Ry(pitch) * Rx(roll)", "Rx(roll) * Ry(pitch)"],
    ["atan2(C[1][0], C[0][0])", "atan(C[1][0] / C[0][0])"],
    ["axis / norm(axis)", "axis"],
    ["[-sin(lon), cos(lon), 0]", "[sin(lon), cos(lon), 0]"],
  ],
  "2-earth-shape-and-gravity": [
    ["sqrt(1 - wgs84.e2 * sin(lat)^2)", "sqrt(1 - wgs84.e2 * sin(lat))"],
    ["((1 - wgs84.e2) * R_E(lat) + h)", "(1 - wgs84.e2) * (R_E(lat) + h)"],
    ["range(0, 5)", "range(0, 2)"],
    ["- cross(spin, cross(spin, r))", "+ wgs84.omega^2 * r"],
    ["(1 + wgs84.f + m - 2 * wgs84.f * s2)", "1"],
  ],
  "3-eci-and-ecef-mechanization": [
    ["v + cross", "cross"],
    ["new.C * f", "old.C * f"],
    ["- skew(w_ie)", "+ skew(w_ie)"],
    ["2 * cross(w_ie, old.v)", "cross(w_ie, old.v)"],
    ["if angle > 0 then", "if true then"],
  ],
  "4-ned-strapdown": [
    ["atan2(-f.y, -f.z)", "atan(f.y / f.z)"],
    ["-about_north * tan(lat)", "about_north * tan(lat)"],
    ["skew(w_ie + w_en)", "skew(w_ie)"],
    ["2 * w_ie + w_en", "2 * (w_ie + w_en)"],
    [" * cos(lat)", ""],
    ["sqrt(g / R) * t", "2 * pi * t / 84.4 min"],
  ],
  "5-time-scales-and-time-codes": [
    ["floor(elapsed / 1 week)", "floor((mjd - 44244) / 7)"],
    ["round((near - sent) / 1024)", "floor(near / 1024)"],
    [" + dut1 / 1 day", ""],
    [" + 100 * digit(bits, 40, 2)", ""],
    ["(after.t - before.t)", "1 s"],
  ],
  "6-time-of-arrival": [
    ["t + norm", "norm"],
    ["d[0] - d]", "d - d[0]]"],
    ["/ sigma)^2", "/ 40 ns)^2"],
    ["guess.t + step[2] / c", "guess.t"],
    ["inverse(sum(outer(h, h)))", "diag([1 / sum(e.x^2), 1 / sum(e.y^2), 1])"],
  ],
  "7-gps-from-bits-to-position": [
    ["raw < 2^(width - 1)", "raw <= 2^(width - 1)"],
    ["cuc: i16", "cuc: u16"],
    ["range(0, 4)", "range(0, 1)"],
    [" + orbit.delta_n", ""],
    ["norm(turned - p)", "norm(sent - p)"],
    ["{ p: p, b: b }", "{ p: p, b: -b }"],
  ],
};

const COURSE = join(ROOT, "notebooks/course"), STUDENT = "student-1";

/** Hands out a copy, fills its exercises in with `answer`, and marks it in the sandbox. */
function marksFor(master: Master, answer: (solution: string, starter: string) => string) {
  const copy = studentCopy(master, STUDENT);
  const cells = copy.cells.map((cell) => {
    const part = master.parts.find(({ id }) => id === cell.id)!;
    return part.role === "exercise" ? { ...cell, source: answer(part.cell.source, cell.source) } : cell;
  });
  const name = `${STUDENT}.ipynb`, path = folderWith({ [name]: JSON.stringify({ ...copy, cells }) }).file(name);
  const limits = { seconds: 120, megabytes: 2048 };
  return gradeSubmission({ student: STUDENT, path }, { master, limits, filesFor: () => [] });
}

test("every part of the course is tested here", () => {
  const parts = readdirSync(COURSE).filter((name) => name.endsWith(".ipynb")).sort();
  expect(parts).toEqual(Object.keys(SLIPS).map((name) => `${name}.ipynb`));
});

describe.for(Object.entries(SLIPS))("%s", { timeout: 180_000 }, ([name, slips]) => {
  const master = readMaster(join(COURSE, `${name}.ipynb`)), checks = checksOf(master);
  const exercises = master.parts.filter(({ role }) => role === "exercise");

  test("the solutions earn full marks with a student's seed", async () => {
    const marks = await marksFor(master, (solution) => solution);
    expect(hasSeed(master)).toBe(true);
    expect([marks.errors, marks.notes]).toEqual([[], []]);
    expect(earned(marks)).toBe(sumOf(checks));
  });

  test("the unsolved copy runs without errors of its own, and fails every check", async () => {
    const { errors, verdicts } = await marksFor(master, (_, starter) => starter);
    expect(errors).toEqual([]);
    expect(verdicts.map(({ result }) => result)).toEqual(checks.map(() => "failed"));
  });

  test("a slip that the visible check misses loses the hidden one, and nothing else", async () => {
    const last = exercises.at(-1)!.cell.source;
    const { verdicts } = await marksFor(master, (text) => text === last ? text.replaceAll(...slips.at(-1)!) : text);
    expect(verdicts.filter(({ result }) => result !== "passed").map(({ check }) => check)).toEqual([checks.at(-1)]);
  });

  test("each exercise's hidden check catches a typical mistake", async () => {
    expect(slips).toHaveLength(exercises.length);
    const { cell: run, interpreter } = session();
    let current = -1;
    for (const { role, cell, check } of master.parts) {
      if (role === "exercise") current++;
      if (check?.hidden) {
        const solution = exercises[current].cell.source;
        expect((await run(solution.replaceAll(...slips[current]))).error).toBe("");
        expect((await run(cell.source)).status, check.title).toBe("failed");
        await run(solution);
      } else if (role !== "text" && !check && !showsMistake(cell)) expect((await run(cell.source)).error).toBe("");
    }
    await interpreter.close();
  });
});
