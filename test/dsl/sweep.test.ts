import { expect, test } from "vitest";
import * as fc from "fast-check";
import { LIBRARY } from "../../dsl/interpreter.ts";
import { session, valueOf } from "../support/language.ts";

// SWEEP=2000 makes a thorough run of it.
const CALLS = Number(Deno.env.get("SWEEP") ?? 12);

const ARGUMENTS = String
  .raw`0; 1; -1; 2.5; 3; missing; infinity; 1 m; -2 m; 0 m; missing as m; 1 s; 0 s; -1 s; missing as s
  30 deg; 100 deg; 1 m/s; 1 Hz; 20 degC; 18446744073709551615; true; "a"; ""; hex(""); hex("4D 41"); []; [1]; [1, 2, 3]
  [0, 0, 0]; [1, 2, 3] m; [missing, 1, 2] m; [0, 0, 1] deg/s; [[1, 2], [2, 4]]; identity(3); ["a", "b"]; [1, "a"]; {}; { a: 1 }
  [true, missing]; series([1, 2, 3] s); series([1, missing, 3] m); series([1, 2] deg); where(series([1] m), false); when
  where(series([when]), false); series([when, missing]); here; series([here, missing]); where(series([here]), false)
  here at when; point(0, 0, 0 m) in ecef; vector(0, 0, 0 m/s) in ned; euler(yaw: 1 deg); euler(yaw: 1 deg) in ned; ecef; ned
  enu(here); sin; fn(x) = x; fn(x, y) = "a"; table(); log; head(log, 0); head(log, 1); lag(log); nav; head(nav, 0); head(nav, 1)
  lag(nav); first(nav); first(lag(nav)); imu; head(imu, 0); head(imu, 1); .t; [.t, .x]; ubx; nmea`.split(/;|\n/);

const SET_UP = `let when = utc("2020-01-01")
let here = geodetic(50 deg, 7 deg, 100 m)
let log = table(t: [0, 1, 2] s, x: [3, 1, 2] m, name: ["a", "b", "a"])
let nav = table(t: when + log.t, pos: here, vel: vector(1 m/s, 0, 0) in ned, att: euler(yaw: 1 deg) in ned)
let imu = table(t: log.t, gyro: vector(0, 0, 0 deg/s), accel: vector(0, 0, -9.8 m/s^2))`;

await LIBRARY.loadAll();
// What opens a device or a file is tested with real ones, and is given no made-up address here.
const outward = LIBRARY.areas.filter(({ functions }) => functions?.some(({ name }) => ["tcp", "write"].includes(name)));
const swept = LIBRARY.areas.filter((area) => !outward.includes(area)).flatMap((area) => area.functions ?? []);

/** For each parameter, the arguments of a kind that it takes, so that most calls get past the checker. */
function suitedTo(params, types) {
  return Object.entries(params).map(([name, want]) => {
    const suited = ARGUMENTS.filter((_, i) => {
      try {
        return types[i] && want.admit(types[i]);
      } catch {
        return false;
      }
    });
    const any = fc.constantFrom(...ARGUMENTS);
    const argument = suited.length > 0 ? fc.oneof({ arbitrary: fc.constantFrom(...suited), weight: 9 }, any) : any;
    const written = argument.map((text) => `${name}: ${text}`);
    return want.spec.optional ? fc.option(written, { freq: 2 }) : written;
  });
}

async function typesOf(cell) {
  const types = [];
  for (const text of ARGUMENTS) types.push((await cell(`(${text})`)).shown[0]?.type);
  return types;
}

test("no function of the library meets odd arguments with an internal error", async () => {
  let deadline = Infinity;
  const { cell } = session({ host: { interrupted: () => performance.now() > deadline } }), faults = new Map();
  const answered = new Set();
  expect((await cell(SET_UP)).error).toBe("");
  const types = await typesOf(cell);
  for (const { name, params, rest } of swept) {
    const further = fc.constantFrom(...ARGUMENTS).map((text) => rest === "columns" ? `k: ${text}` : text);
    const parts = [...suitedTo(params, types), ...rest ? [fc.option(further)] : []];
    const samples = await fc.sample(fc.tuple(...parts), { seed: 1, numRuns: CALLS });
    for (const args of new Set(samples.map(written(rest)))) {
      deadline = performance.now() + 200;
      const { error, status } = await cell(`let result = ${name}(${args}); "{[result]}"`);
      if (status === "done") answered.add(name);
      if (error.includes("internal error")) {
        faults.set(error.split("\n")[0] + error.split("\n").at(-1), `${name}(${args})`);
      }
    }
  }
  expect([...faults].map(([fault, call]) => `${call}: ${fault}`)).toEqual([]);
  expect(answered.size).toBeGreaterThan(swept.length / 2);
}, 600_000);

/** Further values have no names, and so cannot follow named ones. */
function written(rest) {
  return (args) => args.filter(Boolean).map((arg) => rest === "values" ? arg.replace(/^\w+: /, "") : arg).join(", ");
}

const KEYS = fc.array(fc.constantFrom(-2.5, -1, -0, 0, 1e-300, 1, 3, 1e300, Infinity, NaN), { minLength: 1 });
const column = (keys) => `series([${keys.join(", ").replaceAll("NaN", "missing").replaceAll("Infinity", "infinity")}])`;

test("sorting agrees with a stable comparison sort that puts missing rows last", async () => {
  const property = fc.asyncProperty(KEYS, fc.boolean(), async (keys, descending) => {
    const sign = descending ? -1 : 1, rank = (i) => Number(Number.isNaN(keys[i]));
    const expected = [...keys.keys()].sort((i, j) => rank(i) - rank(j) || sign * (keys[i] - keys[j]) || 0);
    const order = await valueOf(`sort(range(${keys.length}), ${column(keys)}, descending: ${descending})`);
    expect([...order.data]).toEqual(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test("joining agrees with trying every pair of rows", async () => {
  const property = fc.asyncProperty(KEYS, KEYS, async (left, right) => {
    const side = (keys, row) => `table(k: ${column(keys)}, ${row}: range(${keys.length}))`;
    const joined = (more) => `join(${side(left, "i")}, ${side(right, "j")}${more})`;
    const pairs = left.flatMap((a, i) => right.flatMap((b, j) => a === b ? [100 * i + j] : []));
    expect([...(await valueOf(`let z = ${joined("")}; 100 * z.i + z.j`)).data]).toEqual(pairs);

    const { fields } = await valueOf(joined(', within: 1.5, keep: "left"'));
    const gaps = left.map((a) => Math.min(...right.map((b) => Math.abs(a - b)).filter((gap) => gap <= 1.5)));
    const found = [...fields.get("j").data].map((j, i) => Number.isNaN(j) ? Infinity : Math.abs(left[i] - right[j]));
    expect(found).toEqual(gaps);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});
