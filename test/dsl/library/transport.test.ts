import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../../stdlib/math/random.ts";
import { expectClose } from "../../support/close.ts";
import { run, valueOf } from "../../support/language.ts";

/** Writes a random tree of every kind of frame. Its paths and attitudes are smooth, and sampled from 0 to 1 s. */
class Forest {
  readonly names = ["ecef"];
  readonly lines = ['let epoch = utc("2021-03-04T05:06:07")', "let clock = table(k: range(0, 401)).k * 2.5 ms"];
  constructor(private readonly random: Random) {}

  number = (size: number) => (size * this.random.normals(1)[0]).toFixed(6);
  triple = (size: number) => `[${this.number(size)}, ${this.number(size)}, ${this.number(size)}]`;
  pick = <T>(options: T[]) => options[Math.floor(Math.abs(this.random.normals(1)[0]) * 1e6) % options.length];
  site = () => `geodetic(${this.number(15)} deg, ${this.number(60)} deg, 500 m)`;

  /** A wave over the times `u`, with its first two derivatives. */
  wave(size: number, u: string, unit: string) {
    const [a, w] = [`(${this.number(size)} ${unit})`, `(${this.number(0.7)} rad/s)`];
    const phase = `${w} * ${u} + (${this.number(2)} rad)`;
    return [`${a} * sin(${phase})`, `${a} * ${w} * cos(${phase})`, `-${a} * ${w}^2 * sin(${phase})`];
  }

  /** The columns of a state in `frame`, with exact rates. */
  state(frame: string, u: string, radius = 0) {
    const [x, y, z] = [0, 1, 2].map(() => this.wave(50, u, "m"));
    // Past 90° of pitch an attitude has other Euler angles than these, and so other rates.
    const [roll, pitch, yaw] = [0.7, 0.3, 0.7].map((size) => this.wave(size, u, "rad"));
    const att = `(euler(roll: ${roll[0]}, pitch: ${pitch[0]}, yaw: ${yaw[0]}) in ${frame})`;
    const drift = `(${radius ? 300 : 0} m/s)`;
    return `t: epoch + ${u},
      pos: point(${radius} m + ${x[0]}, ${drift} * ${u} + ${y[0]}, ${radius / 2} m + ${z[0]}) in ${frame},
      vel: vector(${x[1]}, ${drift} + ${y[1]}, ${z[1]}) in ${frame}, acc: vector(${x[2]}, ${y[2]}, ${z[2]}) in ${frame},
      att: ${att}, rate: ${att} * body_rate(${att}, roll: ${roll[1]}, pitch: ${pitch[1]}, yaw: ${yaw[1]})`;
  }

  grow() {
    const parent = this.pick(this.names), flight = (frame: string) => `table(${this.state(frame, "clock", 6e6)})`;
    const kinds = [
      () => `body(table(${this.state(parent, "clock")}))`,
      () => `body(table(${this.state(parent, "clock")}) |> select(.t, .pos, .att))`,
      () => `attached(${parent}, offset: ${this.triple(9)} m, rotation: rotvec(${this.triple(1)} rad))`,
      () => `${this.pick(["enu", "ned"])}(${this.site()})`,
      () => `${this.pick(["enu", "ned", "wander", "velocity_axes"])}(${flight("ecef")})`,
      () => `rtn(${flight("teme")})`,
      () => this.pick(["inertial(epoch: epoch)", "gcrs(eop: { dut1: 0.2 s, xp: 0.1 arcsec })", "true_of_date()"]),
      () => `datum(ellipsoid: airy1830, shift: ${this.triple(300)} m, scale: -20 ppm)`,
    ];
    this.lines.push(`frame f${this.names.length} = ${this.pick([kinds[0], ...kinds])()}`);
    this.names.push(`f${this.names.length}`);
  }
}

test("in a random tree of frames, transformed rates equal finite differences of transformed positions", async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const forest = new Forest(new Random(seed));
      for (let count = 0; count < 6; count++) forest.grow();
      const [from, to] = [forest.names.at(-1)!, forest.pick(forest.names.slice(0, -1))];
      // Five-point differences, with a step that is no multiple of the sampling. Frames may lie an Earth apart and
      // turn at a radian a second, so the tolerances follow the size of the terms.
      await run(`${forest.lines.join("\n")}
        let h = 0.0237 s
        let u = table(k: [-2, -1, 0, 1, 2]).k * h + 0.5013 s
        let given = table(${forest.state(from, "u")})
        let moved = given -> ${to}
        let d = moved.pos - moved.pos[2]
        let turn = (moved.att * inverse(moved.att[2])).vector
        fn slope(x) = (x[0] - 8 * x[1] + 8 * x[3] - x[4]) / (12 * h)
        let bend = (16 * (d[1] + d[3]) - d[0] - d[4]) / (12 * h^2)
        let size = norm(moved.vel[2]) / 1 s + norm(moved.acc[2])
        assert moved.vel[2] ~ slope(d) within 2e-5 * size * 1 s + 1 mm/s
        assert moved.acc[2] ~ bend within 1e-4 * size + 1 mm/s^2
        assert moved.rate[2] ~ slope(turn) within 1e-4 rad/s
        assert (moved -> ${from}).vel ~ given.vel within 1e-9 * size * 1 s + 1 um/s`);
    }),
    { seed: 3, numRuns: 60, endOnFailure: true },
  );
}, 60_000);

test("a straight line in space has just the Coriolis and centrifugal accelerations on the Earth", async () => {
  await run(`frame i = inertial(epoch: 0 s)
    let s = { t: 700 s, pos: point(4e6 m, 3e6 m, 5e6 m) in i, vel: [900, -200, 400] m/s in i, acc: [0, 0, 0] m/s^2 in i } -> ecef
    let w = vector(0 rad/s, 0 rad/s, wgs84.omega) in ecef
    let r = s.pos - (point(0 m, 0 m, 0 m) in ecef)
    assert s.acc ~ -2 * cross(w, s.vel) - cross(w, cross(w, r)) within 1e-14 m/s^2`);
});

test("a point on a lever arm has the rigid body's velocity and acceleration", async () => {
  await run(`frame floor
    let t = [0, 0.1, 0.2, 0.3] s
    let spin = table(t: t) |> derive(pos: point(0 m, 0 m, 0 m) in floor, att: euler(yaw: 1.5 rad/s^2 * .t^2) in floor)
    frame tip = attached(body(spin), offset: [2, 0, 0] m)
    let s = { t: 0.17 s, pos: point(0 m, 0 m, 0 m) in tip, vel: [0, 0, 0] m/s in tip, acc: [0, 0, 0] m/s^2 in tip } -> floor
    let axes = euler(yaw: 1.5 rad * 0.17^2) in floor
    assert s.vel ~ axes * ([0, 2 * 0.51, 0] m/s in body) within 1e-12 m/s
    assert s.acc ~ axes * ([-2 * 0.51^2, 2 * 3, 0] m/s^2 in body) within 1e-11 m/s^2`);
});

test("covariance through chains and forms agrees with Monte Carlo", async (context) => {
  const count = 20_000, random = new Random(5);
  const file = Deno.makeTempFileSync({ suffix: ".csv" });
  context.onTestFinished(() => Deno.removeSync(file));
  Deno.writeTextFileSync(file, ["a,b,c", ...Array.from({ length: count }, () => random.normals(3).join())].join("\n"));
  const cases = [
    ["-> geodetic", "lat lon h"],
    ["-> utm", "easting northing h"],
    ["-> pad -> aer", "az el range"],
    ["-> pad", "downrange left up"],
    ["-> nad27", "x y z"],
    ['at utc("2020-01-01") -> eci -> spherical', "ra dec radius"],
  ];
  const ratios = cases.flatMap(([chain, names]) =>
    names.split(" ").map((name) => `std((cloud ${chain}).${name}) / (fix ${chain}).sigma.${name}`)
  );
  const angles = (form: string, names: string) =>
    names.split(" ").map((name) => `std((tilts -> radar ${form}).${name}) / (tilt -> radar ${form}).sigma.${name}`);
  const value = await valueOf(`let n = read('${file}')
    frame radar = enu(geodetic(52 deg, 11.9 deg, 100 m))
    frame pad = downrange(geodetic(51 deg, 13 deg, 0 m), azimuth: 70 deg)
    let fix = uncertain(aer(40 deg, 20 deg, 90 km) in radar, sigma: { az: 0.3 mrad, el: 1 mrad, range: 5 m })
    let cloud = aer(40 deg + n.a * 0.3 mrad, 20 deg + n.b * 1 mrad, 90 km + n.c * 5 m) in radar
    let tilt = uncertain(euler(roll: 20 deg, pitch: 50 deg, yaw: 9 deg) in pad, sigma: { roll: 1 mrad, pitch: 2 mrad, yaw: 7 mrad })
    let tilts = euler(roll: 20 deg + n.a * 1 mrad, pitch: 50 deg + n.b * 2 mrad, yaw: 9 deg + n.c * 7 mrad) in pad
    frame i = inertial(epoch: 0 s)
    let drift = { t: 9 s, pos: fix, vel: uncertain([0, 0, 0] m/s in ecef, sigma: 0) } -> i
    let drifts = table(t: 9 s, pos: cloud, vel: [0, 0, 0] m/s in ecef) -> i
    [${[...ratios, ...angles("", "roll pitch yaw"), ...angles('-> euler(order: "zxz")', "first second third")]},
      std(drifts.vel.x) / drift.vel.sigma.x, std(drifts.vel.y) / drift.vel.sigma.y]`);
  expect(value.data.length).toBe(26);
  expectClose(value.data, new Array(26).fill(1), 4 / Math.sqrt(2 * count));
}, 30_000);
