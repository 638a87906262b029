import { expect, test } from "vitest";
import * as math from "../../../stdlib/math/mod.ts";
import { expectClose } from "../../support/close.ts";
import { python } from "../../support/outside.ts";

test("generated Gauss rules equal NumPy's and the handbook's nine-point rule", (context) => {
  const code = "from numpy.polynomial.legendre import leggauss\nresult = [leggauss(n) for n in data]";
  const counts = [2, 5, 9, 16, 21];
  python(context, ["numpy"], code, counts).forEach(([nodes, weights]: number[][], i: number) => {
    const rule = math.gaussLegendre(counts[i]);
    expectClose([rule.nodes.map((x) => 2 * x - 1), rule.weights.map((w) => 2 * w)], [nodes, weights], 3e-15);
  });
  const { nodes, weights } = math.gaussLegendre(9);
  expectClose(
    [nodes[0], nodes[3], weights[0], weights[4]],
    [0.0159198801, 0.3378732882, 0.04063719418, 0.1651196775],
    2e-10,
  );
});

test("quadrature gives the exact Adams coefficients of the Gauss-Jackson table", () => {
  const binomial = (order: number, shift: number) => (s: number) =>
    Array.from({ length: order }, (_, k) => (s + k - shift) / (k + 1)).reduce((a, b) => a * b);
  const row = (shift: number) =>
    [1, 2, 3, 4, 5, 6, 7, 8, 9].map((order) => math.integrate(binomial(order, shift), 0, 1));
  expectClose(row(0), [
    1 / 2,
    5 / 12,
    3 / 8,
    251 / 720,
    95 / 288,
    19087 / 60480,
    5257 / 17280,
    1070017 / 3628800,
    25713 / 89600,
  ], 1e-15);
  expectClose(row(1).slice(1), [
    -1 / 12,
    -1 / 24,
    -19 / 720,
    -3 / 160,
    -863 / 60480,
    -275 / 24192,
    -33953 / 3628800,
    -8183 / 1036800,
  ], 1e-15);
});

test("quadrature copes with a singular end and refuses a pole", () => {
  expectClose(math.integrate((x) => 1 / Math.sqrt(x), 0, 1), 2, 1e-10);
  expectClose(math.integrate(Math.sin, 0, 2 * Math.PI), 0, 1e-14);
  expect(() => math.integrate((x) => 1 / x, 0, 1)).toThrow("does not converge");
});

test("splines, their derivatives and their integral equal SciPy's", (context) => {
  const xs = [0, 0.4, 1.5, 2, 3.7, 4, 6], ys = xs.map(Math.sin), at = [0, 0.1, 1.7, 5.9, 6];
  const code = `from scipy.interpolate import CubicSpline
s = CubicSpline(data[0], data[1])
result = [[s(data[2], n) for n in range(3)], s.antiderivative()(data[0])]`;
  const [values, integral] = python(context, ["scipy"], code, [xs, ys, at]), curve = math.spline(xs, ys);
  expectClose([0, 1, 2].map((order) => at.map((x) => curve(x, order))), values, 1e-13);
  expectClose(math.runningIntegral(xs, ys), integral, 1e-13);
  expect(curve(6.01)).toBeNaN();
});

test("local polynomials are exact for polynomials, with two derivatives", () => {
  const xs = [0, 1, 1.5, 3, 4, 4.2, 7], curve = math.lagrange(xs, xs.map((x) => x ** 4), 5);
  for (const x of [0, 0.3, 3.4, 7]) {
    expectClose([0, 1, 2].map((n) => curve(x, n)), [x ** 4, 4 * x ** 3, 12 * x * x], 1e-10);
  }
});

test("Jacobians need no scale, however large or small the variables are", () => {
  const f = ([x, y, z]: Float64Array) => [Math.sin(x - 6e6), Math.exp(y * 1e6), Math.sqrt(z + 1e-3), 5];
  const want = [Math.cos(1), 0, 0, 0, 1e6, 0, 0, 0, 0.5 / Math.sqrt(1e-3), 0, 0, 0];
  expectClose(math.jacobian(f, [6e6 + 1, 0, 0]), want, 0, 1e-7);
});

test("the integrator follows an oscillator both ways, between its steps too", () => {
  const y = math.solveOde((_, [x, v], rate) => rate.set([v, -x]), [0, 1], { tolerance: 1e-12 });
  for (const t of [0, 0.001, 1, 300, -7, 2]) expectClose(y(t), [Math.sin(t), Math.cos(t)], 1e-9);
});

test("the integrator starts from rest, and stops with a reason at a singularity", () => {
  expectClose(math.solveOde((t, _, rate) => rate.set([t ** 6]), [0])(2), [128 / 7], 1e-7);
  expect(() => math.solveOde((_, [y], rate) => rate.set([y * y]), [1])(2)).toThrow("cannot get past 1");
});
