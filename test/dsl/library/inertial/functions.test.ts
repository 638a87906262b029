import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { describe, expect, test } from "vitest";
import { failure, rejection, run, session, valueOf } from "../../../support/language.ts";
import { shared } from "../../../support/outside.ts";

const DRIVE = `
let start = { pos: geodetic(48 deg, 11 deg, 500 m), vel: [0, 0, 0] m/s in ned, att: euler(yaw: 30 deg) in ned }
let truth = simulate_path([{ duration: 2 s }, { duration: 8 s, speed: 10 m/s }, { duration: 10 s, turn: 90 deg }], from: start, rate: 20 Hz)
let imu = simulate_imu(truth)
let gnss = simulate_fixes(truth, errors: { pos: [0.2, 0.3, 0.5] m, vel: 0.05 m/s }, seed: 4)
frame lot = enu(start.pos)
`;
const NOON = 'utc("2016-12-31T23:59:50")';

describe("mechanize", () => {
  test("takes rates or increments, and a start in any frame", () =>
    run(`${DRIVE}
      assert mechanize(imu, start).pos ~ truth.pos within 10 um
      assert mechanize(simulate_imu(truth, increments: true), start -> lot).att ~ truth.att within 1e-9 deg
      frame i = inertial(epoch: -1 h)
      assert mechanize(imu, first(truth) -> i).vel ~ truth.vel within 1 um/s`));

  test("counts instants across a leap second", () =>
    run(`${DRIVE}
      let nav = mechanize(imu |> derive(t: ${NOON} + .t), start)
      assert nav.pos ~ truth.pos within 10 um
      assert last(nav).t == utc("2017-01-01T00:00:09")`));

  test("with sampled: true a rate holds at its row, not over the interval before it", () =>
    run(`${DRIVE}
      mechanization lab in ned { earth_rate: false }
      let ramp = table(t: [0, 0.5, 1, 1.5, 2] s) |> derive(gyro: [0, 0, 1] * .t * 10 deg/s^2, accel: [0, 0, -1] g0 in body)
      assert last(mechanize(ramp, start, using: lab, sampled: true)).att.yaw ~ 50 deg within 1e-6 deg
      assert last(mechanize(ramp, start, using: lab)).att.yaw ~ 55 deg within 1e-6 deg`));

  test.each([
    [
      "mechanize(imu |> select(.t, dtheta: .gyro, dv: .accel * 1 s), start)",
      /an increment \(rad\), not a rate[^]*`gyro`/,
    ],
    ["mechanize(imu |> select(.t, .gyro), start)", /`gyro` and `accel` or `dtheta` and `dv`/],
    ["mechanize(imu |> derive(gyro: .gyro / 1 deg/s), start)", /imu.gyro/],
    ["mechanize(imu |> derive(accel: truth.att * .accel), start)", /in body, not .* in ned/],
    ["mechanize(imu, truth)", /must be a state: one record/],
    ["mechanize(imu, { pos: start.pos, vel: start.vel, att: euler(yaw: 1 deg) })", /which frame/],
    ["mechanize(imu, { pos: start.pos, vel: start.vel, att: inverse(start.att) })", /an attitude/],
    [`mechanize(imu |> derive(t: ${NOON} + .t), first(truth))`, /instants.*plain seconds/],
  ])("refuses %s", async (call, message) => expect(await rejection(DRIVE + call)).toMatch(message));

  test("refuses a start that holds at another time, an empty log and a pole", async () => {
    expect(await failure(`${DRIVE}mechanize(imu, truth[10])`)).toMatch(/0.5 s after the IMU log's first row/);
    expect(await failure(`${DRIVE}mechanize(imu |> where(.t < 0 s), start)`)).toMatch(/no rows/);
    const pole = "{ pos: geodetic(-90 deg, 0 deg, 0 m), vel: start.vel, att: start.att }";
    expect(await failure(`${DRIVE}mechanize(imu, ${pole})`)).toMatch(/south pole[^]*ecef/);
    await run(`${DRIVE}assert last(mechanize(imu, ${pole}, using: ecef_precise)).pos.lat < -89.99 deg`);
  });

  test.each([
    ["0.01,0,-9.8", /time repeats in the IMU log, at row 1 \(.*log.csv, line 4\)/],
    ["0.005,0,-9.8", /backwards by 0.005 s.*line 4/],
    [",0,-9.8", /time is missing.*line 4/],
    ["0.02,,-9.8", /`gyro` is missing.*line 4/],
  ])("names the file's line for the row %s", async (row, message) => {
    const folder = mkdtempSync(`${tmpdir()}/pelorus-`);
    writeFileSync(`${folder}/log.csv`, `t [s],w [deg/s],f [m/s^2]\n0,0,-9.8\n0.01,0,-9.8\n${row}\n0.03,0,-9.8\n`);
    const read =
      'read("log.csv") |> where(.w != 1 deg/s or true) |> tail(3) |> select(.t, gyro: [0, 0, .w], accel: [0, 0, .f])';
    const error = await failure(`${DRIVE}${read} |> mechanize(start)`, { folder }).finally(() =>
      rmSync(folder, { recursive: true })
    );
    expect(error).toMatch(message);
  });

  test("points out a real phone log whose gravity was removed", async (context) => {
    const log = 'read("sensorlogger_Accelerometer.csv") ' +
      "|> select(t: .seconds_elapsed as s, gyro: [0, 0, 0] deg/s in body, accel: [.x, .y, .z] as m/s^2)";
    const { notices } = await run(`${DRIVE}mechanize(${log}, start)`, { folder: shared(context, "data/imu/everyday") });
    expect(notices.join()).toMatch(/gravity was removed/);
  });

  test("points out axes that are upside down, until they are remapped", async () => {
    const flipped =
      `${DRIVE}let flu = imu |> derive(gyro: [.gyro.x, -.gyro.y, -.gyro.z], accel: [.accel.x, -.accel.y, -.accel.z])\n`;
    expect((await run(`${flipped}mechanize(flu, start)`)).notices).toEqual([
      expect.stringMatching(/forward-right-down/),
    ]);
    const { notices } = await run(`${flipped}assert mechanize(remap(flu, "FLU"), start).pos ~ truth.pos within 10 um`);
    expect(notices).toEqual([]);
    expect(await rejection(`${flipped}remap(flu, "forward right up")`)).toMatch(/left-handed/);
  });
});

test.each(["mechanize(long, start)", 'fuse(long, gnss, start, errors: "tactical")'])(
  "%s reports progress, and stops when asked",
  async (call) => {
    let reports = 0, armed = false;
    const { cell } = session({ host: { progress: () => void (reports += +armed), interrupted: () => reports === 2 } });
    await cell(`${DRIVE}let long = table(t: range(0 s, 20 s, step: 1 ms), gyro: imu[0].gyro, accel: imu[0].accel)`);
    armed = true;
    expect((await cell(call)).status).toBe("interrupted");
    expect(reports).toBe(2);
  },
);

test("compare gives known offsets on level axes, whatever the frames, with their RMS and worst", async () => {
  const { notices } = await run(`${DRIVE}
    let off = truth |> derive(
      pos: .pos + resolve((vector(3, -4, 2) in ned) * .t * 0.05 m/s, ecef, pos: .pos),
      vel: .vel + [0, 0.5, 0] m/s,
      att: euler(yaw: .att.yaw + 1 deg) in ned,
    )
    let errors = compare(off |> where(.t <= 10 s) -> lot, truth)
    assert [errors.north, errors.east, errors.down] ~ [3, -4, 2] * errors.t * 0.05 m/s within 1 um
    assert errors.vel.east ~ 0.5 m/s within 0.1 mm/s and errors.att.down ~ 1 deg within 1e-4 deg
    assert errors.worst.horizontal ~ 2.5 m within 1 um and errors.worst.east ~ 2 m within 1 um
    assert errors.rms.north ~ rms(errors.north) within 1 nm
    let sparse = truth |> where(round(.t, 0.5 s) == .t)
    assert compare(sparse, truth).worst.horizontal < 3 mm`);
  expect(notices).toEqual(["200 of the reference's 401 rows lie outside the trajectory's times"]);
  expect(await failure(`${DRIVE}compare(truth, truth |> derive(t: .t + 1 h))`)).toMatch(/no time in common/);
});

test("align hands mechanize its start, and asks a poor gyro for a heading", async () => {
  const parked = `${DRIVE}let still = simulate_path([{ duration: 100 s }], from: start, rate: 5 Hz)\n`;
  await run(`${parked}
    let log = simulate_imu(still)
    let found = align(log |> where(.t <= 60 s), start.pos -> lot)
    assert found.t == 60 s and found.att ~ start.att within 1e-4 deg
    assert last(mechanize(log |> where(.t >= found.t), found)).pos ~ start.pos within 1 mm
    let cheap = simulate_imu(still, errors: { gyro_bias: 500 deg/h, accel_noise: 0.01 m/s/sqrt(h) })
    assert align(cheap, start.pos, heading: 30 deg).att ~ start.att within 0.01 deg
    assert at_rest(cheap, start).gyro_bias ~ first(cheap.sensors).gyro_bias within 1e-6 deg/h`);
  expect(await failure(`${parked}align(simulate_imu(still, errors: "consumer"), start.pos)`)).toMatch(
    /cannot find north[^]*heading:/,
  );
});

test("allan recovers the simulator's noise, in datasheet units, on a log-log plot", async () => {
  const { shown: [walk, accel, plot] } = await run(`${DRIVE}
    let still = simulate_imu(simulate_path([{ duration: 500 s }], from: start, rate: 10 Hz), errors: {
      gyro_noise: [0.011, 0.022, 0.011] deg/s/sqrt(Hz), accel_noise: 100 ug/sqrt(Hz)
    })
    let curve = allan(still.gyro, dt: 0.1 s)
    assert curve.random_walk ~ [0.66, 1.32, 0.66] deg/sqrt(h) within 0.07 deg/sqrt(h)
    curve.random_walk
    allan(still.accel.x, dt: 0.1 s).random_walk
    plot(curve)`);
  expect([walk.type.unit.text, accel.type.unit.text]).toEqual(["deg/sqrt(h)", "m/s/sqrt(h)"]);
  expect(accel.data[0] / 9.80665e-4).toBeCloseTo(1, 1);
  expect(plot.payload.panels[0]).toMatchObject({ x: { scale: "log" }, y: { scale: "log" } });
});

describe("simulation", () => {
  test("the same seed gives the same bytes, and another seed others", async () => {
    const bytes = async (seed) => {
      const log = await valueOf(`${DRIVE}simulate_imu(truth, errors: "consumer", seed: ${seed})`);
      return Buffer.from(log.fields.get("gyro").data.buffer);
    };
    expect((await bytes(1)).equals(await bytes(1))).toBe(true);
    expect((await bytes(1)).equals(await bytes(2))).toBe(false);
  });

  test("paths come from a table of segments or of waypoints, on either kind of time", () =>
    run(`${DRIVE}
      let plan = table(duration: [2, 8, 10] s, speed: [missing, 10 m/s, missing], turn: [0, 0, 90] deg)
      let later = simulate_path(plan, from: { t: ${NOON}, pos: start.pos, vel: start.vel, att: start.att }, rate: 20 Hz)
      assert later.pos ~ truth.pos within 1 nm and later.t ~ ${NOON} + truth.t within 1 ns
      let corners = table(t: [5, 15, 25] s, pos: point([0, 100, 100] m, [0, 0, 100] m, 0 m) in lot)
      assert compare(simulate_path(corners), corners).worst.horizontal < 10 nm`));

  test.each([
    ["simulate_path([{ duration: 1 s, trun: 3 deg }], from: start)", /did you mean `turn`/],
    ["simulate_path([{ duration: 1 s, turn: 3 }], from: start)", /angle/],
    ["simulate_path([{ duration: 1 s }])", /from: start/],
    ["simulate_imu(truth, errors: { gyro_noise: 1 deg/h })", /gyro_noise/],
    ["simulate_imu(truth, errors: { gyro_bais: 1 deg/h })", /did you mean `gyro_bias`/],
    ['simulate_imu(truth, errors: "tactcal")', /did you mean "tactical"/],
  ])("refuses %s", async (call, message) => expect(await rejection(DRIVE + call)).toMatch(message));
});

describe("fuse", () => {
  const FUSED = `${DRIVE}
    let mems = imu_errors("industrial", gyro_noise: [0.2, 0.3, 0.2] deg/sqrt(h))
    let noisy = simulate_imu(truth, errors: mems, seed: 4)
    fn fused(fixes) = fuse(noisy, fixes, start, errors: mems)
    let nav = fused(gnss)
  `;

  test("gives a trajectory within its sigmas, with sensor errors and innovations", () =>
    run(`${FUSED}
      assert norm(nav.pos - truth.pos) < 3 * norm(nav.sigma) and last(nav).att_sigma.down < 1 deg
      assert count(nav.innovations) == 21 and nav.innovations.used
      let drawn = last(noisy.sensors)
      let found = last(nav.sensors)
      assert abs(found.accel_bias.z - drawn.accel_bias.z) < 3 * found.accel_bias_sigma.z
      assert abs(fuse(noisy, gnss, start, errors: mems, no_sideslip: true).mounting.pitch) < 0.3 deg`));

  test("reads sigmas from a column, from a receiver's columns or from a covariance, in any frame and on instants", () =>
    run(`${FUSED}
      let bare = gnss |> drop(.sigma, .vel_sigma)
      let receiver = bare |> derive(sigma_north: 0.2 m, sigma_east: 0.3 m, sigma_up: 0.5 m, sigma_speed: 0.05 m/s)
      assert fused(receiver).pos ~ nav.pos within 1 nm
      assert fused(gnss |> derive(sigma: vector(0.3 m, 0.2 m, 0.5 m) in enu) -> lot).pos ~ nav.pos within 1 um
      let carried = gnss |> drop(.sigma) |> derive(pos: uncertain(.pos -> lot, sigma: { east: 0.3 m, north: 0.2 m, up: 0.5 m }))
      assert fused(carried).pos ~ nav.pos within 0.1 mm
      let timed = fuse(noisy |> derive(t: ${NOON} + .t), gnss |> derive(t: ${NOON} + .t), start, errors: mems)
      assert timed.pos ~ nav.pos within 1 um`));

  test("follows a real highway drive, given in ecef, to within 10 cm of its receiver's own offset", (context) =>
    run(
      `let imu = read("imu.csv")
         |> select(t: .gps_sow_s as s, gyro: [.gx_radps, .gy_radps, .gz_radps] as rad/s, accel: [.ax_mps2, .ay_mps2, .az_mps2] as m/s^2)
       let truth = read("truth.csv") |> select(
         t: .gps_sow_s as s,
         pos: point(.x_m as m, .y_m as m, .z_m as m) in ecef,
         vel: ([.vx_mps, .vy_mps, .vz_mps] as m/s) in ecef,
         att: quaternion(w: .qw, x: .qx, y: .qy, z: .qz) in ecef,
       )
       let gnss = read("gnss.csv")
         |> select(t: .gps_sow_s as s, pos: geodetic(.lat_deg as deg, .lon_deg as deg, .alt_m as m), sigma: vector(2 m, 2 m, 4 m))
       let errors = compare(fuse(imu, gnss, resample(truth, at: first(imu).t), errors: "consumer"), truth).rms
       assert errors.horizontal ~ compare(truth, gnss).rms.horizontal within 0.1 m and errors.att < 1.2 deg`,
      { folder: shared(context, "data/imu/car_comma2k19") },
    ));

  test("says what is wrong with the fixes", async () => {
    expect(await failure(`${FUSED}fused(gnss |> drop(.sigma))`)).toMatch(/how good they are[^]*sigma: 2 m/);
    expect(await failure(`${FUSED}fused(reverse(gnss))`)).toMatch(/backwards by 1 s in the fixes, at row 1/);
    expect(await rejection(`${FUSED}fused(gnss |> derive(t: ${NOON} + .t))`)).toMatch(/instants.*plain seconds/);
    expect((await run(`${FUSED}fused(gnss |> drop(.vel_sigma))`)).notices.join()).toMatch(/velocities are not used/);
  });

  test("its results, and a comparison, plot themselves", async () => {
    const { shown } = await run(`${FUSED}plot(nav.sensors)\nplot(nav.innovations)\nplot(compare(nav, truth))`);
    expect(shown.map((plot) => plot.payload.panels.map((panel) => panel.y.unit))).toEqual([
      ["deg/h", "mg", "ppm", "ppm"],
      ["σ", "σ"],
      ["m", "m/s", "deg"],
    ]);
  });
});
