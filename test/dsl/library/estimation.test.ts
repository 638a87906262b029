import { expect, test } from "vitest";
import { failure, rejection, run } from "../../support/language.ts";

const RANGES = `frame f
let b = table(pos: point([0, 2, 2, 0] km, [0, 0, 2, 2] km, 0 m) in f, range: [1.7, 1.9, 1.9, 0.3] km, sigma: [0.1, 0.2, 0.3, 0.4] km)
fn ranges(p) = norm(b.pos - (point(p.x, p.y, 0 m) in f))
let start = { x: 1 km, y: 1 km }
`;

test("a range fix on a user's function, with units", () =>
  run(`${RANGES}let fix = fit(ranges, b.range, start: start, sigma: b.sigma)
assert [fix.value.x, fix.value.y] ~ [0.5269839, 1.5692350] km within 0.1 mm
assert [fix.cov.x.x, fix.cov.x.y, fix.cov.y.y] ~ [0.0303876, -0.0050300, 0.0102193] km^2 within 1e-7 km^2
assert fix.residuals ~ b.range - ranges(fix.value) within 1 nm
assert fit(ranges, [1.7, 1.9, 1.9, 0.3] km, start: start, sigma: [0.1, 0.2, 0.3, 0.4] km).chi2 ~ fix.chi2 within 1e-12`));

test("a point is fitted to a table of angles and ranges, across north", () =>
  run(`frame site = enu(geodetic(50 deg, 7 deg, 0 m))
let truth = geodetic(50.001 deg, 7 deg, 20 m)
fn look(p) = { az: (p -> site).az, el: (p -> site).el, range: (p -> site).range }
let exact = look(truth)
let seen = table(az: [359.9, 0.1] deg, el: exact.el, range: exact.range)
let fix = fit(look, seen, start: geodetic(50.002 deg, 6.999 deg, 0 m), sigma: { az: 0.1 deg, el: 0.1 deg, range: 1 m })
assert fix.value ~ truth within 1 um
assert fix.chi2 ~ 2 within 1e-6`));

test("an orbit is recovered from positions, through the propagator", () =>
  run(`frame i
let truth = { pos: point(7000 km, 0 m, 0 m) in i, vel: [0, 6, 5] km/s in i }
fn path(s) = propagate(s, at: [0, 10, 20, 30] min).pos
let fix = fit(path, path(truth), start: { pos: point(7100 km, 50 km, 0 m) in i, vel: [0.1, 6.1, 4.8] km/s in i }, sigma: 10 m)
assert fix.value.vel ~ truth.vel within 1 um/s
assert fix.cov.pos.vel ~ transpose(fix.cov.vel.pos) within 1e-12 m^2/s`));

test("a fit backs away from where the model fails, and skips missing rows with a notice", async () => {
  const { notices } = await run(`fn z(lat) = geodetic(lat, 0 deg, 0 m).z
assert fit(z, series([z(89 deg), missing]), start: 60 deg).value ~ 89 deg within 1e-7 deg
assert jacobian(z, at: 85 deg) ~ (z(85.001 deg) - z(84.999 deg)) / 0.002 deg within 0.1 mm / 1 deg`);
  expect(notices).toEqual(["1 of 2 observed numbers are missing, and left out of the fit"]);
});

test.each([
  ["fit(ranges, b.range / c, start: start)", "cannot compare a length and a duration"],
  ["fit(ranges, b.range, start: start, sigma: 1 s)", "`sigma`"],
  ["fit(ranges, b.range, start: start, sigma: 1 m, prior: { z: 1 m })", "not among x, y"],
  ["fit(ranges, b.range, start: { x: 1 km, y: 1 s })", "must be a length"],
  ["fn both(p) = { r: p.x, t: p.y / c }\nfit(both, { r: 1 m, t: 1 s }, start: start)", "need `sigma`"],
  ["fn fall(t, s) = { x: s.x }\node(fall, { x: 1 m }, at: 1 s)", "`rates` and the rate of the state"],
  ["fn same(s) = s / 1 s\nkalman({ value: 1 m, sigma: 1 m }, step: same)", "`step` and the state"],
  ["combine({ value: 1 m, sigma: 1 m }, { value: 1 s, sigma: 1 s })", "cannot compare"],
  ["transform({ value: 1 m, cov: 1 m }, abs)", "the square of the value"],
  ["random(5, sigma: 1 m)", "seed"],
])("%s is refused before running", async (source, message) => {
  expect(await rejection(RANGES + source)).toContain(message);
});

test.each([
  ["fn tied(p) = (p.x + p.y) * b.sigma / 1 km\nfit(tied, b.range, start: start)", "cannot tell x and y apart"],
  ["fit(ranges, head(b, 3).range, start: start)", "gives 4 rows for 3 observations"],
  ["random(5, mean: [0, 0], cov: [[1, 2], [2, 1]], seed: 1)", "not a covariance"],
  ["random(5, mean: [0, 0], cov: [[1, 0.5], [0, 1]], seed: 1)", "symmetric"],
  ["derivative([1, 2, 3], [0, 2, 1])", "must rise"],
  ["alpha_beta([1, 2, 3], [0, 1, 2] s, alpha: 1.9)", "unstable"],
])("%s fails with its reason", async (source, message) => {
  expect(await failure(RANGES + source)).toContain(message);
});

test("a Kalman step on a state of mixed units", () =>
  run(`fn step(s) = { x: s.x + s.v * 1 s + s.a * 0.5 s^2, v: s.v + s.a * 1 s, a: s.a }
fn seen(s) = s.x
fn jerk(j) = { x: j * 1 s^3 / 6, v: j * 1 s^2 / 2, a: j * 1 s }
let noise = transform({ value: 0 m/s^3, sigma: 0.006 m/s^3 }, jerk).cov
let cov = { x: { x: 0.007 m^2 }, v: { v: 0.003 m^2/s^2 }, a: { a: 0.0001 m^2/s^4 } }
let next = kalman({ value: { x: 1.06 m, v: 0.44 m/s, a: 0.055 m/s^2 }, cov: cov }, step: step, noise_cov: noise, measure: seen, observed: 1.4273 m, sigma: 0.1 m)
assert next.value.v ~ 0.4797243284 m/s within 1e-10 m/s
assert next.gain.a ~ 0.0027963647 / 1 s^2 within 1e-10 / 1 s^2`));

test("a Kalman filter without process noise ends on the batch fit, over a missing row", () =>
  run(`let d = table(t: [1, 2, 4, 5, 7] s, x: [2.1, 4.2, missing, 9.7, 14.4] m)
let prior = { value: { x: 0 m, v: 0 m/s }, sigma: { x: 5 m, v: 5 m/s } }
fn seen(s, t) = s.x + s.v * t
fn line(s) = seen(s, d.t)
let filtered = last(kalman(prior, measure: seen, observed: d.x, sigma: 0.2 m, with: d.t))
let batch = fit(line, d.x, start: prior.value, prior: prior.sigma, sigma: 0.2 m)
assert filtered.value.v ~ batch.value.v within 1e-8 m/s
assert filtered.cov.x.v ~ batch.cov.x.v within 1e-9 m^2/s`));

test("a covariance goes through a matrix", () =>
  run(`fn f(x) = [[-0.003, 0.005, -0.002], [0.017, 0.001, 0.008]] * x
let out = transform({ value: [0, 0, 0], cov: [[1, 0.02, -0.01], [0.02, 0.5, 0.03], [-0.01, 0.03, 0.5]] }, f)
assert out.cov ~ [[22.18e-6, -53.14e-6], [-53.14e-6, 319.94e-6]] within 1e-15`));

test("angles are combined, averaged, interpolated and differentiated across north", () =>
  run(`assert combine({ value: 359 deg, sigma: 1 deg }, { value: 3 deg, sigma: 1 deg }).value ~ 1 deg within 1e-9 deg
assert combine(table(value: [1, 3] m, sigma: 1 m)).value ~ 2 m within 1 nm
assert moments([358, 0, 2] deg).sigma ~ 2 deg within 1e-9 deg
let az = [350, 0, 10, 20] deg
let t = utc("2016-12-31T23:59:59") + series([0, 1, 2, 3] s)
assert derivative(az, t) ~ 10 deg/s within 1e-9 deg/s
assert interpolate(az, t, at: t[1] + 0.5 s) / 1 deg ~ 5 within 1e-9
assert last(alpha_beta(az, t)).rate ~ 10 deg/s within 1e-9 deg/s`));

test("nothing is interpolated across a missing row or beyond the ends", async () => {
  const { notices } = await run(`let y = interpolate([0, 1, missing, 3, 4], [0, 1, 2, 3, 4], at: [0.5, 1.5, 3.5, 9])
assert is_missing(y) == [false, true, false, true]
assert y[2] ~ 3.5 within 1e-12
assert interpolate([0, 1], [0, 1], at: 0.5, slope: [0, 3]) ~ 0.125 within 1e-15`);
  expect(notices).toEqual(["1 of 4 values lie outside the series, and are missing"]);
});

test("integrals, Jacobians and differential equations carry units and frames", () =>
  run(`frame f
fn speed(t) = 3 m/s^3 * t^2
assert integral(speed, from: 0 s, to: 2 s) ~ 8 m within 1e-12 m
assert last(integral(speed(linspace(0 s, 2 s, 5)), linspace(0 s, 2 s, 5))) ~ 8 m within 1e-12 m
fn spin(v) = cross([0, 0, 2] rad/s in f, v)
assert jacobian(spin, at: vector(1 m, 2 m, 3 m) in f) ~ skew([0, 0, 2] rad/s in f) within 1e-11 rad/s
fn plus(x) = 1 + x
assert jacobian(plus, at: 1e-17) ~ 1 within 1e-10
fn fall(t, s) = { pos: s.vel, vel: [0, 0, -10] m/s^2 in f }
let path = ode(fall, { t: utc("2020-01-01"), pos: point(0 m, 0 m, 20 m) in f, vel: [3, 0, 0] m/s in f }, at: utc("2020-01-01T00:00:02"))
assert path.pos ~ point(6 m, 0 m, 0 m) in f within 1 nm`));

test("random records have the moments asked for, and pass their own test", () =>
  run(`let mean = { x: 5 m, v: 1 m/s }
let drawn = random(20000, mean: mean, cov: { x: { x: 4 m^2, v: -1 m^2/s }, v: { v: 1 m^2/s^2 } }, seed: 1)
assert moments(drawn).correlation.x.v ~ -0.5 within 0.02
assert hotelling_test(drawn, mean).probability > 0.01
assert hotelling_test(drawn, { x: 5.1 m, v: 1 m/s }).probability < 1e-6
assert chi2_test({ value: [3, 4] m, sigma: 1 m }, [0, 0] m).probability ~ exp(-12.5) within 1e-15`));
