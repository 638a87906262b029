import { expect, test } from "vitest";
import { Matrix, Quaternion } from "../../../stdlib/inertial/registers.ts";
import { angleApart, fromRotationVector, toMatrix } from "../../../stdlib/math/quaternion.ts";
import { multiply } from "../../../stdlib/math/matrix3.ts";

test("a matrix that has drifted gives its nearest rotation, at every heading", () => {
  // A rotation times a symmetric stretch has that rotation as its polar factor.
  const stretch = [1.02, 0.003, -0.001, 0.003, 1.025, 0.002, -0.001, 0.002, 1.001];
  const names = ["xx", "xy", "xz", "yx", "yy", "yz", "zx", "zy", "zz"];
  for (const axis of [[0, 0, 1], [1, 0, 0], [0, 1, 0], [0.6, 0, 0.8]]) {
    for (let angle = 0; angle < 6.3; angle += 0.05) {
      const truth = fromRotationVector(axis.map((x) => x * angle));
      const drifted = multiply(toMatrix(truth), stretch), found = new Quaternion();
      found.setMatrix(Object.assign(new Matrix(), Object.fromEntries(names.map((name, i) => [name, drifted[i]]))));
      expect(angleApart(found.value, truth)).toBeLessThan(1e-5);
    }
  }
});
