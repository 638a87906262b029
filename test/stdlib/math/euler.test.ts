import { expect, test } from "vitest";
import { EULER_ORDERS, fromEuler, toEuler } from "../../../stdlib/math/euler.ts";
import { angleApart, fromMatrix, toMatrix } from "../../../stdlib/math/quaternion.ts";
import { python } from "../../support/outside.ts";

test("all twelve orders agree with SciPy in both directions", (context) => {
  const answers = python(
    context,
    ["scipy"],
    `from scipy.spatial.transform import Rotation
r = Rotation.random(50, random_state=1)
result = {"q": r.as_quat()[:, [3, 0, 1, 2]], "m": r.as_matrix().reshape(-1, 9), **{o: r.as_euler(o.upper()) for o in data}}`,
    EULER_ORDERS,
  );
  answers.q.forEach((q, row) => {
    expect(angleApart(fromMatrix(answers.m[row]), q)).toBeLessThan(1e-14);
    toMatrix(q).forEach((element, i) => expect(element).toBeCloseTo(answers.m[row][i], 14));
    for (const order of EULER_ORDERS) {
      expect(angleApart(fromEuler(answers[order][row], order), q)).toBeLessThan(1e-13);
      toEuler(q, order).forEach((angle, i) => expect(angle).toBeCloseTo(answers[order][row][i], 12));
    }
  });
});

test.each(EULER_ORDERS)("at gimbal lock %s gives the whole turn to its first angle", (order) => {
  for (const second of order[0] === order[2] ? [0, Math.PI] : [Math.PI / 2, -Math.PI / 2]) {
    const q = fromEuler([0.5, second, 0.2], order);
    const angles = toEuler(q, order);
    expect(angles[2]).toBe(0);
    expect(angleApart(fromEuler(angles, order), q)).toBeLessThan(1e-14);
  }
});
