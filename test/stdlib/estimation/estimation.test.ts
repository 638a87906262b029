import { expect, test } from "vitest";
import * as estimation from "../../../stdlib/estimation/mod.ts";
import { diagonalMatrix, product, Random } from "../../../stdlib/math/mod.ts";
import { expectClose } from "../../support/close.ts";
import { python } from "../../support/outside.ts";

const estimate = (value: number[], cov: ArrayLike<number>) => ({
  value: Float64Array.from(value),
  cov: Float64Array.from(cov),
});
const upper = (cov: Float64Array) => [0, 1, 2, 4, 5, 8].map((at) => cov[at] * 1e6);

test("the range fix converges to the recomputed position and covariance", () => {
  const stations = [[0, 0, 1.7, 0.1], [2, 0, 1.9, 0.2], [2, 2, 1.9, 0.3], [0, 2, 0.3, 0.4]];
  const misfit = ([x, y]: Float64Array) =>
    stations.map(([sx, sy, range, sigma]) => (Math.hypot(x - sx, y - sy) - range) / sigma);
  const found = estimation.fit(misfit, [{ name: "x", start: 1 }, { name: "y", start: 1 }], { weighted: true });
  expectClose([found.value, Math.sqrt(found.chi2 / 4)], [0.5269839, 1.5692350, 1.0220679], 1e-7);
  expectClose(found.cov, [0.0303876, -0.0050300, -0.0050300, 0.0102193], 1e-7);
});

test("the solver goes down Rosenbrock's valley", () => {
  const found = estimation.fit(([x, y]) => [10 * (y - x * x), 1 - x], [{ name: "x", start: -1.2 }, {
    name: "y",
    start: 1,
  }], { weighted: true });
  expectClose(found.value, [1, 1], 1e-12);
});

test("exact data are fitted from any start, also where some or all of the answer is zero", () => {
  const random = new Random(6), times = [0, 1, 2, 3, 4, 5];
  const model = ([a, b, c]: ArrayLike<number> & Iterable<number>) =>
    times.map((t) => Math.hypot(7e6 + a + b * t, 1e6 * t + c * t * t));
  for (let trial = 0; trial < 300; trial++) {
    const truth = [1, 2, 3].map((bit) => trial >> bit & 1 ? 1e4 * random.normal() : 0), data = model(truth);
    const parameters = ["a", "b", "c"].map((name) => ({ name, start: 1e4 * random.normal() }));
    const found = estimation.fit((x) => model(x).map((each, i) => each - data[i]), parameters, { weighted: true });
    expectClose(found.value, truth, 1e-5);
  }
});

test("priors, ridge and consider terms equal their closed forms", (context) => {
  const random = new Random(3), design = random.normals(30), y = random.normals(10);
  const want = python(
    context,
    ["numpy"],
    `import numpy as np
from numpy.linalg import inv
A, y = np.reshape(data[0], (10, 3)), np.array(data[1])
N = A.T @ A
P, R = inv(N + np.diag([4, 0, 0])), inv(N + 0.3 * np.diag(np.diag(N)))
C = inv(N[:2, :2]); S = np.append(-C @ N[:2, 2], 1)
result = dict(prior=[P @ A.T @ y, P], ridge=[R @ A.T @ y, R @ N @ R],
  consider=[np.append(C @ A[:, :2].T @ y, 0), np.pad(C, (0, 1)) + 4 * np.outer(S, S)])`,
    [[...design], [...y]],
  );
  const run = (extras: object[], ridge = 0) => {
    const parameters = ["a", "b", "c"].map((name, i) => ({ name, start: 0, ...extras[i] }));
    const { value, cov } = estimation.fit((x) => product(design, x, 10, 3, 1).map((v, i) => v - y[i]), parameters, {
      weighted: true,
      ridge,
    });
    return [value, cov];
  };
  expectClose(run([{ prior: 0.5 }]), want.prior, 1e-9);
  expectClose(run([], 0.3), want.ridge, 1e-9);
  expectClose(run([{}, {}, { consider: 2 }]), want.consider, 1e-9);
});

test("a singular fit names the parameters that are tied", () => {
  const parameters = ["a", "b", "c"].map((name) => ({ name, start: 1 }));
  const run = (f: (x: Float64Array, t: number) => number) => () =>
    estimation.fit((x) => [0, 1, 2, 3].map((t) => f(x, t) - t * t), parameters, { weighted: false });
  expect(run(([a, b, c], t) => a + b * t + 2 * c)).toThrow("cannot tell a and c apart");
  expect(run(([a, b], t) => a + b * t)).toThrow("say nothing about c");
});

test("a Kalman prediction and update", () => {
  const g = [1 / 6, 1 / 2, 1], observed = estimate([1.4273], [0.01]);
  const start = estimate([1.06, 0.44, 0.055], diagonalMatrix([0.007, 0.003, 0.0001]));
  const ahead = estimation.kalmanPredict(
    start,
    ([x, v, a]) => [x + v + a / 2, v + a, a],
    product(g, g, 3, 1, 3).map((q) => 36e-6 * q),
  );
  expectClose([ahead.value, upper(ahead.cov)], [1.5275, 0.495, 0.055, 10026, 3053, 56, 3109, 118, 136], 1e-7);
  const updated = estimation.kalmanUpdate(ahead, ([x]) => [x], observed);
  expectClose([updated.gain, updated.value], [
    0.5006491561,
    0.1524518126,
    0.0027963647,
    1.4773349546,
    0.4797243284,
    0.0547198043,
  ], 1e-10);

  const printed = estimate([...ahead.value], [10019, 3037, 34, 3037, 3071, 62, 34, 62, 44].map((p) => p * 1e-6));
  expectClose(upper(estimation.kalmanUpdate(printed, ([x]) => [x], observed).cov), [5005, 1517, 17, 2610, 57, 44], 0.5);
  expectClose(estimation.growingGains(15, 1).map(Number), [29 / 120, 1 / 40], 1e-16);
});

test("the growing-memory filters end on NumPy's line and parabola", (context) => {
  const y = [...new Random(5).normals(20)], t = y.map((_, i) => (i - 19) / 2);
  const [line, parabola] = python(
    context,
    ["numpy"],
    "import numpy\nresult = [numpy.polyfit(*data, n) for n in (1, 2)]",
    [t, y],
  );
  const first = estimation.alphaBetaFilter(t, y, 1), second = estimation.alphaBetaFilter(t, y, 2);
  expectClose([first.rate[19], first.value[19]], line, 1e-13);
  expectClose([second.acceleration[19] / 2, second.rate[19], second.value[19]], parabola, 1e-13);
});

test("the α-β-γ filter follows a parabola exactly, through uneven times and a gap", () => {
  const t = [0, 1, 3, 3.5, 5, 6], y = t.map((t) => t * t);
  expectClose(estimation.alphaBetaFilter(t, y.with(4, NaN), 2, [0.5, 0.3, 0.05]).value, y, 1e-13);
});

test("combining gives the weighted mean, and χ² of the disagreement", () => {
  const { value, cov, statistic, dof } = estimation.combine([estimate([10], [1]), estimate([15], [4])]);
  expectClose([value, cov, statistic, dof], [11, 0.8, 5, 1], 1e-14);
});

test("Hotelling's test of one component is Student's", (context) => {
  const a = [...new Random(1).normals(8)], b = [...new Random(2).normals(5)];
  const code = "from scipy import stats\nresult = [stats.ttest_1samp(data[0], 0.5)[1], stats.ttest_ind(*data)[1]]";
  const ours = [[0.5], b].map((others) => estimation.hotellingTest(a, others, 1).probability);
  expectClose(ours, python(context, ["scipy"], code, [a, b]), 1e-12);
});

test("Hotelling's test of three components raises one false alarm in twenty", () => {
  const random = new Random(9),
    trials = Array.from({ length: 2000 }, () => estimation.hotellingTest(random.normals(18), [0, 0, 0], 3));
  expectClose(trials.filter(({ probability }) => probability < 0.05).length, 100, 30);
});

test("samples have the covariance asked for, even a singular one, and an impossible one is refused", () => {
  for (const cov of [[4, -1.5, -1.5, 1], [4, 2, 2, 1]]) {
    const found = estimation.sampleEstimate(estimation.drawSamples(estimate([7, -3], cov), 20000, new Random(1)), 2);
    expectClose([found.value, found.cov], [7, -3, cov], 0.1);
  }
  expect(() => estimation.covarianceRoot(estimate([0, 0], [1, 2, 2, 1]))).toThrow("not a covariance");
});

test("the unscented transform gives the exact moments of a squared normal", () => {
  const { value, cov } = estimation.transformUnscented(estimate([3], [4]), ([x]) => [x * x]);
  expectClose([value, cov], [9 + 4, 4 * 9 * 4 + 2 * 16], 1e-12);
});
