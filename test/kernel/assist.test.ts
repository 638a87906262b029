import * as fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { Session } from "../../kernel/session.ts";
import { folderWith } from "../support/command.ts";
import { ROOT } from "../support/outside.ts";

const session = new Session({ folder: ROOT });
const EARLIER = `let log = table(time: [1, 2] s, height: [3, 4] km, heading: [0, 9] deg)
let home = geodetic(50 deg, 7 deg, 112 m)
frame pad = enu(home)
## Wind at the mast.
let wind = [3, 0, 0] m/s in pad
## How fast it rises.
fn climb(rise: m, over = 1 s) = rise / over`;

beforeAll(async () => expect((await session.run({ name: "cell 1", text: EARLIER }, () => {})).status).toBe("done"));

/** `‸` marks the cursor. */
function at(marked: string) {
  return [{ name: "cell", text: marked.replace("‸", "") }, marked.indexOf("‸")] as const;
}

async function offered(marked: string, from = session) {
  return (await from.complete(...at(marked))).candidates.map(({ text }) => text);
}

describe("completion", () => {
  test.for(
    [
      ["win‸", ["wind"]],
      ["let fresh_name = 1\n2 * fresh‸ + 1", ["fresh_name"]],
      ["fn f(altitude) = {\n  let alt2 = 1\n  2 * alt‸", ["altitude", "alt2"]],
      ["fn f(x) = clim‸", ["climb"]],
      ["log.he‸", ["height", "heading"]],
      ["last(log).‸", ["time", "height", "heading"]],
      ["log\n  |> derive(rate: .height / .time)\n  |> where(.r‸)", ["rate"]],
      ["plot(log, x: .time, y: [.hei‸", ["height"]],
      ["(home -> pad).u‸", ["up"]],
      ["if log.t‸", ["time"]],
      ["assert first(log).height ~ last(log).hei‸", ["height"]],
      ['print("at {home.la‸', ["lat"]],
      ["climb(3 m, ove‸", ["over: ", "overlay"]],
      ["euler(roll: 1 deg, ya‸", ["yaw: "]],
      ["3 nm‸", ["nmi", "nm"]],
      ["3nmi‸", ["nmi"]],
      ["9 m/arcs‸", ["arcsec"]],
      ["log.time as semi‸", ["semicircle"]],
      ["home -> pa‸", ["pad"]],
      ["home -> geod‸", ["geodetic"]],
      ["[1, 0, 0] m/s in p‸", ["pad"]],
      ["for row in win‸", ["wind"]],
      ["log |> wher‸", ["where"]],
      ["mechanizati‸", ["mechanization"]],
      ["# win‸", []],
    ] as const,
  )("%j offers %j", async ([marked, expected]) => expect(await offered(marked)).toEqual(expected));

  test("chain targets suit their subject", async () => {
    expect(await offered("3 m/s -> ‸")).toEqual(["kn", "mph", "kph", "mps", "m/s", "km/h"]);
    const forTime = await offered('utc("2020-01-01") -> ‸'), forPoint = await offered("home -> ‸");
    expect(forTime).toEqual(expect.arrayContaining(["gps", "tai"]));
    expect(forPoint).toEqual(expect.arrayContaining(["pad", "ecef", "utm", "km"]));
    expect([forTime.includes("pad"), forPoint.includes("tai"), forPoint.includes("deg")]).toEqual([
      false,
      false,
      false,
    ]);
  });

  test("in a string it offers files, and after a run, the columns that a file had", async () => {
    const folder = folderWith({ "logs/day-1.csv": "lat [deg],lon [deg]\n1,2\n" }),
      own = new Session({ folder: folder.path });
    expect([await offered('read("‸', own), await offered('read("logs/day-‸")', own)]).toEqual([["logs/"], [
      "day-1.csv",
    ]]);
    await own.run({ name: "cell 1", text: 'let fixes = read("logs/day-1.csv")' }, () => {});
    expect(await offered("fixes |> select(.l‸", own)).toEqual(["lat", "lon"]);
  });
});

describe("inspection", () => {
  test.for(
    [
      ["wi‸nd", /^wind: a vector \(m\/s\) in pad\n\nWind at the mast.\n\n= \[3, 0, 0\] m\/s in pad$/],
      ["log‸", /^log: a table\n +time +a duration \(s\)\n +height +a length \(km\)/],
      ["let wi‸nd = 2 m", /^wind: a length \(m\)$/],
      ["log |> where(.hei‸ght > 0)", /^\.height: a series, each a length \(km\)$/],
      ["climb(‸", /^climb\(rise: m, over = 1 s\)\n\nHow fast it rises.$/],
      ["1 + geodetic(50 deg, ‸", /^geodetic\(lat, lon.*an angle.*Example:\n +\S/s],
      ["home -> ut‸m", /^-> utm/],
      ["home -> pad‸", /^pad: the frame pad, .*east/],
      ["3 nm‸i", /1 nmi = 1852 m$/],
      ["inertial‸", /eci/],
    ] as const,
  )("%j", async ([marked, expected]) => expect(await session.inspect(...at(marked))).toMatch(expected));

  test("hovering between arguments, in a string or in a comment gives nothing", async () => {
    for (const marked of ["climb(1 m, ‸ 2 s)", '"wi‸nd"', "1 # wi‸nd"]) {
      expect(await session.inspect(...at(marked), { exactly: true })).toBeUndefined();
    }
  });

  test("a parameter's definition is in its function, and a built-in format's in the prelude", async () => {
    expect(await session.definition(...at("fn f(wind) = 2 * wi‸nd"))).toMatchObject({ start: 5, end: 9 });
    expect((await session.definition(...at("ub‸x")))?.source.name).toContain("prelude/");
  });
});

test("no cursor in a damaged program upsets either, or changes the session", async () => {
  const text =
    `${EARLIER}\nfor i in [1, 2] { print("{i} of {count(log |> where(.time > 0 s))}") }\nlet wind = home -> pad -> aer`;
  const place = fc.nat(text.length);
  await fc.assert(
    fc.asyncProperty(place, fc.nat(6), place, async (cut, length, offset) => {
      const source = { name: "cell", text: text.slice(0, cut) + text.slice(cut + length) };
      const cursor = Math.min(offset, source.text.length), { start, end } = await session.complete(source, cursor);
      await session.inspect(source, cursor);
      expect([start <= end, end]).toEqual([true, cursor]);
    }),
    { seed: 1, numRuns: 100 },
  );
  expect(await session.inspect(...at("wind‸"))).toContain("[3, 0, 0] m/s");
});
