import { expect, test } from "vitest";
import * as math from "../../../stdlib/math/mod.ts";
import { expectClose } from "../../support/close.ts";
import { python } from "../../support/outside.ts";

test("products, solutions and decompositions agree with NumPy", (context) => {
  const random = new math.Random(1), a = random.normals(36), tall = random.normals(54), b = random.normals(9);
  const want = python(
    context,
    ["numpy"],
    `import numpy as np
from numpy import linalg as la
a, tall, b = np.reshape(data[0], (6, 6)), np.reshape(data[1], (9, 6)), np.array(data[2])
p = a @ a.T
values, vectors = la.eigh(p)
result = dict(p=p, product=tall @ a, inverse=la.inv(a), det=la.det(a), lower=la.cholesky(p), positive=la.inv(p),
  congruence=tall @ p @ tall.T, fit=la.lstsq(tall, b, rcond=None)[0], values=values[::-1], vectors=abs(vectors[:, ::-1]),
  singular=la.svd(tall)[1], right=abs(la.svd(tall)[2].T))`,
    [[...a], [...tall], [...b]],
  );
  const p = math.productTransposed(a, a, 6, 6, 6), lower = p.slice();
  expect(math.cholesky(lower, 6)).toBe(true);
  const ours = {
    p,
    lower,
    product: math.product(tall, a, 9, 6, 6),
    inverse: math.inverse(a, 6),
    det: math.solveInPlace(a.slice(), b.slice(), 6),
    positive: math.inversePositive(p, 6),
    congruence: math.congruence(tall, p, 9, 6),
    fit: math.solveLeastSquares(tall, b, 9, 6),
    values: math.symmetricEigen(p, 6).values,
    vectors: math.symmetricEigen(p, 6).vectors.map(Math.abs),
    singular: math.singularValues(tall, 9, 6).values,
    right: math.singularValues(tall, 9, 6).vectors.map(Math.abs),
  };
  for (const [name, value] of Object.entries(ours)) expectClose(value, want[name], 1e-12, 1e-11);
});

test("singular matrices are refused, and badly scaled ones are not", () => {
  expect(math.inverse([1, 2, 3, 4, 5, 6, 7, 8, 9], 3)).toBeUndefined();
  expect(math.inversePositive([0.1, 0.3, 0.3, 0.9], 2)).toBeUndefined();
  expect(math.solveLeastSquares([0.1, 0.3, 0.2, 0.6, 0.7, 2.1], [1, 2, 3], 3, 2)).toBeUndefined();
  expectClose(math.inversePositive([1e-30, 0, 0, 1e30], 2), [1e30, 0, 0, 1e-30], 0, 1e-15);
});

test("distributions agree with SciPy, far into the tails", (context) => {
  const probabilities = [1e-12, 1e-3, 0.3, 0.5, 0.95, 0.999999], dofs = [1, 2, 3, 17, 400];
  const want = python(
    context,
    ["scipy"],
    `from scipy.stats import norm, chi2, f
p, dofs = data
result = dict(normal=norm.ppf(p), chi2=[chi2.ppf(p, n) for n in dofs], f=[f.ppf(p, n, 17) for n in dofs],
  tails=[norm.cdf(-20), chi2.sf(300, 5), f.sf(500, 3, 17)])`,
    [probabilities, dofs],
  );
  expectClose(probabilities.map(math.normalQuantile), want.normal, 0, 1e-12);
  expectClose(want.normal.map(math.normalCdf), probabilities, 0, 1e-12);
  dofs.forEach((dof, i) => {
    expectClose(probabilities.map((p) => math.chiSquaredQuantile(p, dof)), want.chi2[i], 0, 1e-10);
    expectClose(want.chi2[i].map((x: number) => math.chiSquaredCdf(x, dof)), probabilities, 0, 1e-9);
    expectClose(probabilities.slice(1).map((p) => math.fQuantile(p, dof, 17)), want.f[i].slice(1), 0, 1e-8);
    expectClose(want.f[i].map((x: number) => math.fCdf(x, dof, 17)), probabilities, 1e-10);
  });
  expectClose([math.normalCdf(-20), math.chiSquaredTail(300, 5), math.fTail(500, 3, 17)], want.tails, 0, 1e-12);
});

test("normal numbers pass a Kolmogorov-Smirnov test, and streams are uncorrelated", () => {
  const count = 20000, values = new math.Random(42).normals(count), others = new math.Random(42, 1).normals(count);
  expect(Math.abs(values.reduce((sum, x, i) => sum + x * others[i], 0)) / Math.sqrt(count)).toBeLessThan(3);
  const gaps = values.toSorted().map((x, i) => Math.abs(math.normalCdf(x) - (i + 0.5) / count));
  expect(Math.max(...gaps) * Math.sqrt(count)).toBeLessThan(1.63);
});

test("a seed gives the same numbers for ever", () => {
  expect([...new math.Random(1).normals(3)]).toMatchInlineSnapshot(`
    [
      0.6415107576663609,
      -0.6641805697464287,
      -0.5762852727041939,
    ]
  `);
});

test("roots and peaks are found to the last digits", () => {
  expectClose(math.findRoot(Math.cos, 0, 3), Math.PI / 2, 5e-16);
  expectClose(math.findRoot((x) => x < 1 ? -1 : 1, -5, 7), 1, 5e-16);
  expectClose(math.findPeak((x) => -Math.abs(x - 2), 0, 3, 1e-9), 2, 1e-9);
});
