import { describe, expect, test } from "vitest";
import { failure, rejection, run, valueOf } from "../../../support/language.ts";
import { shared } from "../../../support/outside.ts";

const FLIGHT = `
let start = { pos: geodetic(-33 deg, 151 deg, 900 m), vel: [80, 0, 0] m/s in ned, att: euler(pitch: 2 deg) in ned }
let truth = simulate_path([{ duration: 10 s, turn: 200 deg, climb: 30 m, speed: 60 m/s }], from: start, rate: 20 Hz, bank: true)
let imu = simulate_imu(truth)
fn apart(a, b) = compare(mechanize(imu, start, using: a), mechanize(imu, start, using: b)).worst
fn same(a, b) = {
  let worst = apart(a, b)
  assert worst.horizontal + worst.down < 0.1 um and worst.vel < 10 nm/s and worst.att < 1e-9 deg
}
`;

describe("typed steps do what the named methods do", () => {
  const level = "specific_force: mean_attitude, position: trapezoid";
  const cartesian = "specific_force: new_attitude, velocity: euler, position: taylor";
  test.each([
    ["ned_first_order", `ned { attitude: first_order, velocity: euler, ${level} }`],
    ["ned_simplified", `ned { attitude: no_transport, velocity: no_transport, gravity: simplified, ${level} }`],
    [
      "ned_simplified",
      `ned { attitude: first_order, velocity: euler, gravity: simplified, transport_rate: false, ${level} }`,
    ],
    ["ecef_first_order", `ecef { attitude: first_order, ${cartesian} }`],
    ["ecef_rodrigues", `ecef { attitude: rodrigues, ${cartesian} }`],
    ["ecef_rodrigues", `ecef { attitude: quaternion, ${cartesian} }`],
    ["eci_first_order", `eci { attitude: first_order, ${cartesian} }`],
    ["eci_rodrigues", `eci { attitude: quaternion, ${cartesian} }`],
  ])("%s is %s", (typed, named) => run(`${FLIGHT}mechanization named in ${named}\nsame(${typed}, named)`));

  test.each([
    "old.q * rotvec(w * dt)",
    "dcm(old.C) * rotvec(w * dt) -> dcm",
    "orthonormalize(1.1 * old.C) * rotvec(w * dt)",
    "inverse(rotvec(-w * dt) * inverse(old.q))",
    `{
      let half = norm(w) * dt / 2
      let k = normalize(w) * sin(half)
      old.q * quaternion(w: cos(half), x: k.x, y: k.y, z: k[2])
    }`,
  ])(
    "attitude: %s",
    (step) =>
      run(
        `${FLIGHT}mechanization a in eci { attitude: ${step} }\nmechanization b in eci { attitude: quaternion }\nsame(a, b)`,
      ),
  );
});

test("a compiled expression gives what the evaluator gives", async () => {
  const names = "let A = identity(3) + outer(u, [1, 2, 3]) + skew(u)\nlet x = u.x\nlet y = u[1]\nlet z = u[-1]";
  const expressions = [
    "A * u - transpose(A) * cross(u, [1, 0, 2])",
    "inverse(A) * u * det(A) / trace(A)",
    "[atan2(y, x) / 1 rad, hypot(x, z), clamp(z, -0.1, 0.1)]",
    "[x^3, abs(y)^1.5, z^-2] + [2^x, y % 0.07, -sign(y)]",
    "[min(x, y), max(x, y, z), if x > y and not z <= 0 or x == 7 then exp(x) else log(z)]",
    "[sin(x as deg), tan(y as rad), cos((z as mrad) -> deg)]",
    "rotvec(u as rad).matrix[1] + rotvec(u as rad) * A[0]",
    "{ fn turn(k) = dcm(rotvec(k * u as rad).matrix) -> quaternion\n[turn(7).w, turn(7).y, turn(9).z] }",
    "{ let r = if x > 0 then { a: u, b: 2 } else { a: -u, b: 3 }\nr.a * r.b }",
    "outer_scale(u, by: y) + outer_scale(u)",
  ];
  const program = (expression) => `
    let k = 3
    fn outer_scale(v, by = k) = v * by * c / 1e8 m/s
    let c = 5
    let v = [0.3, -0.2, 0.25] m/s
    mechanization probe in ned {
      velocity: {
        let u = [old.v.north, old.v.east, old.v.down] / 1 m/s
        ${names}
        (${expression}) * 1 m/s
      }
    }
    let imu = table(t: [0, 1] s, gyro: [[0, 0, 0], [0, 0, 0]] deg/s, accel: [[0, 0, -1], [0, 0, -1]] g0)
    let end = last(mechanize(imu, { pos: geodetic(1 deg, 2 deg, 0 m), vel: v in ned, att: euler() in ned }, using: probe))
    let u = v / 1 m/s
    ${names}
    assert end.vel ~ (${expression}) * 1 m/s within 1e-12 m/s`;
  for (const expression of expressions) await run(program(expression));
});

test("the course block in the prelude equals the same equations in NumPy", (context) =>
  run(
    `let imu = read("flight-imu.csv.gz") |> select(.t, dtheta: [.dthx, .dthy, .dthz], dv: [.dvx, .dvy, .dvz])
     let s = first(read("flight-truth.csv"))
     let att = euler(roll: s.roll, pitch: s.pitch, yaw: s.yaw) in ned
     let nav = mechanize(imu, { pos: geodetic(s.lat, s.lon, s.h), vel: [s.vn, s.ve, s.vd] in ned, att: att }, using: ned_first_order)
     let worst = compare(nav, read("flight-textbook.csv") |> select(.t, pos: geodetic(.lat, .lon, .h))).worst
     assert worst.horizontal + worst.down < 0.1 mm`,
    { folder: shared(context, "data/synthetic") },
  ));

test("nothing is renormalised: a matrix that grows makes the force grow", () =>
  run(`${FLIGHT}
    mechanization growing in ned {
      attitude: 2 * old.C
      specific_force: new.C * f
      velocity: new.f * 1 s
    }
    let nav = mechanize(head(imu, 4), start, using: growing)
    assert norm(nav[3].vel) ~ 8 * norm(imu[3].accel) * 1 s within 1 nm/s`));

test("options change the Earth that the steps see", () =>
  run(`${FLIGHT}
    let measured = 9.81 m/s^2
    mechanization seen in ned { gravity: measured, earth_rate: 1 mrad/s, velocity: g * 1 s + w_ie * 1 km }
    assert mechanize(imu, start, using: seen)[1].vel ~ [cos(33 deg), 0, 9.81 + sin(33 deg)] * 1 m/s within 1 nm/s
    mechanization off in ned { earth_rate: false, transport_rate: 0, velocity: (w_ie + w_en) * 1 km }
    assert norm(mechanize(imu, start, using: off)[1].vel) == 0
    mechanization held in ecef { hold_height: true, gravity: j2 }
    assert mechanize(imu, start, using: held).pos.h ~ 900 m within 1 um`));

test("the result in eci is in the textbook frame of the first row, for seconds and for instants", async () => {
  for (const origin of ["100 s", 'utc("2024-03-01T12:00:00")']) {
    const nav = await valueOf(`${FLIGHT}
      let nav = mechanize(imu |> derive(t: ${origin} + .t), start, using: eci_precise)
      frame i = inertial(epoch: ${origin})
      let same = nav -> i
      assert [same.pos.x, same.pos.y] ~ [nav.pos.x, nav.pos.y] within 10 nm
      assert (nav -> ned).pos ~ truth.pos within 1 mm
      nav`);
    expect(nav.type.fields.get("pos").frame.name).toBe("inertial");
  }
});

describe("a mistake in a block is refused before running", () => {
  test.each([
    ["ned { attitude: skew(w) * old.C }", /takes vectors in body.*in ned/],
    ["ned { attitude: rotvec(w * dt) * old.q }", /takes vectors in body.*in ned/],
    ["ned { attitude: old.C * skew(w) }", /must give a 3×3 matrix[^]*factor dt missing/],
    ["ned { attitude: transpose(old.C) }", /from body to ned, not .* from ned to body/],
    ["ned { specific_force: f }", /in ned, not .* in body[^]*rotate it/],
    ["ned { velocity: old.v + (f + g) * dt }", /different frames/],
    ["ned { velocity: old.v + new.f + g }", /cannot add a speed and an acceleration/],
    ["ned { velocity: old.v * dt }", /factor dt too many/],
    ["ned { velocity: norm(old.v) }", /must give a vector/],
    ["ned { attitude: old.C * skew(new.v) }", /`new.v` is not known yet: the velocity step/],
    ["ned { position: old.r }", /no field `r`/],
    ["ned { position: { lat: old.lat, h: old.h } }", /lat:, lon:, h:.*not one with lat, h/],
    ["ned { position: { lat: old.h, lon: old.lon, h: old.h } }", /`lat` as an angle/],
    ["ned { position: taylor }", /no method `taylor` in ned[^]*precise, trapezoid/],
    ["ned { attitude: rodriguez }", /did you mean `rodrigues`/],
    ["ned { attitude: euler }", /no method `euler`/],
    ["ned { velocty: euler }", /did you mean `velocity`/],
    ["ned { velocity: euler, velocity: precise }", /twice/],
    ["ned { gravity: 9.81 }", /must be somigliana, simplified, j2 or an acceleration/],
    ["ned { gravity: J2 }", /did you mean `j2`/],
    ["ned { earth_rate: 1 Hz }", /earth_rate/],
    ["ecef { transport_rate: false }", /in ecef have no `transport_rate`/],
    ["enu {}", /in ned, ecef or eci/],
  ])("%s", async (block, message) => expect(await rejection(`mechanization wrong in ${block}`)).toMatch(message));
});

test.each([
  ["velocity: old.v + percentile([dt, dt], 50) * g", /cannot apply `percentile`/],
  ["velocity: { assert dt > 0\nold.v }", /only `let` and `fn`/],
  ["gravity: -9.8 m/s^2", /given by its size/],
  ["velocity: old.v / (dt - dt) * dt", /velocity is no longer a number, at row 1/],
  ["velocity: { fn again(v) = again(v)\nagain(old.v) }", /recursion/],
  ["velocity: old.v + truth.vel", /one row at a time/],
])("%s never gives a trajectory", async (entry, message) => {
  const program = `${FLIGHT}mechanization wrong in ned { ${entry} }\nmechanize(imu, start, using: wrong)`;
  expect(await failure(program).catch(() => rejection(program))).toMatch(message);
});

test("names from a block never reach the generated code", () =>
  run(`${FLIGHT}
    mechanization odd in ned { velocity: {
      let navigator = old.v
      let t0 = new.f
      let Math = { constructor: g, __proto__: dt }
      navigator + (t0 + Math.constructor - cross(w_en + 2 * w_ie, navigator)) * Math.__proto__
    } }
    mechanization plain in ned { velocity: euler }
    same(odd, plain)`));
