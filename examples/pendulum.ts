// A module for typescript.pel. Arguments arrive as SI numbers, one row at a time.
import { normalGravity } from "pelorus/stdlib/earth/mod.ts";

/** The period of a pendulum at sea level, in seconds, by the arithmetic-geometric mean: exact for any swing. */
export function pendulum_period(length: number, swing: number, lat: number): number {
  let [a, b] = [1, Math.cos(swing / 2)];
  while (a - b > 1e-15) [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  const [, , gravity] = normalGravity(lat, 0);
  return 2 * Math.PI * Math.sqrt(length / gravity) / a;
}
