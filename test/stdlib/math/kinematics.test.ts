import { expect, test } from "vitest";
import * as math from "../../../stdlib/math/mod.ts";
import { python } from "../../support/outside.ts";
import { expectClose } from "../../support/close.ts";

/** The body rate of `attitude` as its three parameters move from `at` at `rates`, by central differences. */
function differenced(attitude: (v: math.Vec3) => math.Quat, at: math.Vec3, rates: math.Vec3): math.Vec3 {
  const [before, after] = [-1e-5, 1e-5].map((dt) => attitude(math.add(at, math.scale(rates, dt))));
  return math.scale(math.toRotationVector(math.compose(math.conjugate(before), after)), 1 / 2e-5);
}

const rates: math.Vec3 = [0.3, -0.2, 0.5];

test.each(math.EULER_ORDERS)("Euler rates in order %s match finite differences", (order) => {
  const angles: math.Vec3 = [2.1, 0.7, -1.2], body = differenced((v) => math.fromEuler(v, order), angles, rates);
  expectClose(math.apply(math.eulerJacobian(angles, order), rates), body, 1e-9);
  expectClose(math.eulerRates(angles, body, order), rates, 1e-9);
});

test("Euler rates have no value at gimbal lock", () => {
  expect(math.eulerRates([0, Math.PI / 2, 0], rates)).toEqual([NaN, NaN, NaN]);
});

test.each([0, 1e-4, 2e-3, 1, Math.PI])("rotation-vector rates at %f rad match finite differences", (angle) => {
  const v = math.scale([2 / 7, 3 / 7, 6 / 7], angle), body = differenced(math.fromRotationVector, v, rates);
  expectClose(math.apply(math.rotationVectorJacobian(v), rates), body, 1e-9);
  expectClose(math.rotationVectorRate(v, body), rates, 1e-9);
});

test("a half turn about the diagonal swaps x and y", () => {
  const half = Math.PI / Math.SQRT2;
  expectClose(math.toMatrix(math.fromRotationVector([half, half, 0])), [0, 1, 0, 1, 0, 0, 0, 0, -1], 5e-16);
});

test("orthonormalising gives SciPy's polar factor, and refuses a reflection", (context) => {
  const m: math.Mat3 = [0.9, -0.5, 0.1, 0.4, 0.8, -0.2, 0.05, 0.3, 1.2];
  const code = "import numpy, scipy.linalg\nresult = scipy.linalg.polar(numpy.reshape(data, (3, 3)))[0]";
  expectClose(math.orthonormalize(m), python(context, ["scipy"], code, m), 2e-15);
  expect(() => math.orthonormalize([0, 1, 0, 1, 0, 0, 0, 0, 1])).toThrow("mirrors");
});

test("a covariance passes through a linear map as the handbook's does", () => {
  const map = [-0.003, 0.005, -0.002, 0.017, 0.001, 0.008], cov = [1, 0.02, -0.01, 0.02, 0.5, 0.03, -0.01, 0.03, 0.5];
  expectClose(math.congruence(map, cov, 2, 3), [22.18e-6, -53.14e-6, -53.14e-6, 319.94e-6], 1e-15);
});

test("confidence, tolerance and prediction ellipsoids match the handbook's", () => {
  const cov = [5.09375, -0.487139, 0.9375, -0.487139, 3.53125, -1.40729, 0.9375, -1.40729, 3.375];
  const [confidence, tolerance, prediction] = math.REGION_KINDS.map((kind) =>
    math.regionAxes(cov, 3, math.regionBound(3, 0.95, { count: 20, kind }))
  );
  expectClose(confidence.semiAxes, [1.793204, 1.464145, 1.035307], 1e-6);
  for (const region of [tolerance, prediction]) expectClose(region.semiAxes, [8.217494, 6.709555, 4.744374], 1e-6);
  expectClose(confidence.axes, [0.75, 0.6495, -0.125, -0.433, 0.625, 0.6495, 0.5, -0.433, 0.75], 1e-4);
});
