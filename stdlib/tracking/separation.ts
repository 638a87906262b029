import { add, angleBetween, dot, norm, scale, subtract, type Vec3 } from "../math/vector.ts";
import { type Direction, directionToVector, type MovingDirection } from "./mount.ts";

/** The angle between two directions, accurate at every size. */
export function separation(a: Direction, b: Direction): number {
  return angleBetween(directionToVector(a), directionToVector(b));
}

/** The angle between two moving directions, its rate and its acceleration. The last two are NaN where it is 0. */
export function closure(a: MovingDirection, b: MovingDirection): Vec3 {
  // From the chord between the unit vectors, 2·sin(θ/2), which keeps its digits as they meet.
  const first = unitMotion(a), second = unitMotion(b);
  const [chord, velocity, acceleration] = first.map((each, order) => subtract(each, second[order]));
  const length = norm(chord), growth = dot(chord, velocity) / length;
  const bend = (dot(velocity, velocity) + dot(chord, acceleration) - growth * growth) / length;
  const angle = angleBetween(first[0], second[0]), cosine = Math.cos(angle / 2), rate = growth / cosine;
  return [angle, rate, (bend + length * rate * rate / 4) / cosine];
}

function unitMotion(
  { angles: [az, el], rates: [azRate, elRate], accelerations: [azAcc, elAcc] }: MovingDirection,
): Vec3[] {
  const sine = Math.sin(el), cosine = Math.cos(el), out = directionToVector([az, el]);
  const right: Vec3 = [Math.cos(az), -Math.sin(az), 0], up = directionToVector([az, el + Math.PI / 2]);
  const blend = (o: number, r: number, u: number): Vec3 => add(scale(out, o), add(scale(right, r), scale(up, u)));
  return [
    out,
    blend(0, azRate * cosine, elRate),
    blend(
      -(elRate ** 2) - (azRate * cosine) ** 2,
      azAcc * cosine - 2 * azRate * elRate * sine,
      elAcc + azRate ** 2 * sine * cosine,
    ),
  ];
}
