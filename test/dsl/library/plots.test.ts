import { describe, expect, test } from "vitest";
import { failure, rejection, run, valueOf } from "../../support/language.ts";

const SETUP = `
let log = table(t: [0, 1, 2, 3] s, vn: [1, 2, 3, 4] m/s, ve: [4, 3, 2, 1] m/s, h: [0, 1, 4, 9] km, run: [1, 1, 2, 2], sat: ["G1", "G2", "G1", "G2"])
let home = geodetic(60 deg, 10 deg, 0 m)
frame lot = enu(home)
let nav = log |> select(.t, pos: point(.t * 100 m/s, 0 m, 0 m) in lot, vel: [.ve, .vn, .vn] in lot, att: euler(yaw: .t * 1 deg/s) in lot)
`;
const figure = async (program) => (await valueOf(SETUP + program)).payload;
const panel = async (program) => (await figure(program)).panels[0];
const names = ({ marks }) => marks.map((mark) => mark.name);
const rounded = (values) => Array.from(values, (value) => Math.round(value) + 0);

describe("plot", () => {
  test("labels its axes with names and units, and draws in those units", async () => {
    const { x, y, marks } = await panel("plot(log, x: .t -> ms, y: .h)");
    expect([x, y]).toMatchObject([{ label: "t", unit: "ms" }, { label: "h", unit: "km" }]);
    expect([[...marks[0].x], [...marks[0].y]]).toEqual([[0, 1000, 2000, 3000], [0, 1, 4, 9]]);
  });

  test("names a line for each column of a list", async () =>
    expect(names(await panel("plot(log, y: [.vn, .ve] -> kn)"))).toEqual(["vn", "ve"]));

  test("gives columns of different units a panel each", async () => {
    expect((await figure("plot(log, y: { v: .vn, h: .h })")).panels.map(({ y }) => y.unit)).toEqual(["m/s", "km"]);
  });

  test("colours by category or by value", async () => {
    expect((await panel("plot(log, y: .h, color: .run)")).marks[0].color).toEqual({
      categories: ["run 1", "run 1", "run 2", "run 2"],
    });
    expect((await panel("plot(log, y: .h, color: .vn)")).color).toEqual({ label: "vn", unit: "m/s" });
  });

  test("puts text and instants on axes", async () => {
    const { x, y, marks } = await panel('plot(log, x: gps("1970-01-02T00:00:00") + .t, y: .sat)');
    expect([x.scale, x.unit, y.categories, marks[0].kind, marks[0].x[1]]).toEqual([
      "time",
      "GPS",
      ["G1", "G2"],
      "dots",
      86_401,
    ]);
  });

  test("of a trajectory starts with its ground track, on equal axes and with east to the right", async () => {
    const { panels } = await figure("frame down = ned(home)\nplot(nav -> down)");
    expect(panels.map(({ title }) => title)).toEqual([
      "Ground track in down",
      "Height",
      "Velocity",
      "Speed",
      "Roll and pitch",
      "Yaw",
    ]);
    expect([panels[0].equal, panels[0].x.label, rounded(panels[0].marks[0].x)]).toEqual([true, "east", [
      0,
      100,
      200,
      300,
    ]]);
  });

  test("of a track in ecef is in metres from its start, or on a map if it goes far", async () => {
    expect(rounded((await panel("plot(nav -> ecef)")).marks[0].x)).toEqual([0, 100, 200, 300]);
    expect((await panel("plot(geodetic([0, 10] deg, [0, 20] deg, 0 m))")).kind).toBe("map");
  });

  test("shows a level vehicle as level in an east-north-up frame too", async () => {
    const { panels } = await figure("plot(nav -> ned |> derive(att: euler(roll: 5 deg, yaw: 30 deg) in ned) -> lot)");
    expect([panels[4].marks[0].y[0], panels[5].marks[0].y[0]].map(Math.round)).toEqual([5, 30]);
  });

  test("says when a log axis leaves values out", async () => {
    expect((await run(`${SETUP}plot(log, y: .h, log: "y")`)).notices.join()).toMatch(/not above zero/);
  });

  test("refuses what it cannot draw", async () => {
    expect(await rejection("plot(3 m)")).toMatch(/draws tables, series and lists/);
    expect(await rejection('plot([1, 2], mark: "dots")')).toMatch(/did you mean "dot"/);
    expect(await failure("plot(x: [1, 2], y: [1, 2, 3])")).toMatch(/differ in length/);
  });
});

describe("overlay", () => {
  test("converts to the first plot's units, and names the layers", async () => {
    const layered = await panel('overlay(plot(log, y: .h, name: "a"), plot(log, y: .h -> ft, name: "b"))');
    expect([names(layered), rounded(layered.marks[1].y)]).toEqual([["a", "b"], [0, 1, 4, 9]]);
  });

  test("names layers from one table by their columns", async () => {
    expect(names(await panel("overlay(plot(log, y: .vn), plot(log, y: .ve))"))).toEqual(["vn", "ve"]);
  });

  test("puts tracks that start apart where they are", async () => {
    const { marks } = await panel(
      "let all = nav -> ecef\nlet late = all |> where(.t > 1.5 s)\noverlay(plot(all), plot(late))",
    );
    expect(rounded(marks.find((mark) => mark.name === "late").x)).toEqual([200, 300]);
  });

  test.for([
    ["plot(log, y: .h), plot(log, y: .vn)", /one has km, another m\/s/],
    ["plot(nav), plot(nav -> ecef)", /different frames: lot and ecef/],
    [
      'plot(log, x: utc("2020-01-01T00:00:00") + .t, y: .h), plot(log, x: gps("2020-01-01T00:00:00") + .t, y: .h)',
      /one time scale/,
    ],
  ])("refuses %s", async ([plots, message]) => expect(await failure(`${SETUP}overlay(${plots})`)).toMatch(message));
});

test("a histogram counts every value once, in the series' unit", async () => {
  const { x, marks } = await panel("histogram(log, .h, bins: 3)");
  expect([x.unit, [...marks[0].x], [...marks[0].y]]).toEqual(["km", [1.5, 4.5, 7.5], [2, 1, 1]]);
});

test("a sky plot takes look angles, or points in a level frame", async () => {
  const { marks } = await panel("skyplot(aer([30, 270] deg, [10, 80] deg, 1 km) in lot)");
  expect([rounded(marks[0].x), rounded(marks[0].y)]).toEqual([[30, 270], [10, 80]]);
  expect((await panel("skyplot(log |> derive(az: 1 deg, el: 2 deg))")).marks[1].text).toEqual(["G1", "G2"]);
  expect(await rejection("skyplot(table(az: [1], el: [2]))")).toMatch(/angle/);
});
