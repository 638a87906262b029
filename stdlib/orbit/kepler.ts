import { EARTH_GM } from "../earth/ellipsoid.ts";
import { TURN } from "../math/angle.ts";
import { add, dot, norm, scale } from "../math/vector.ts";
import { type OrbitState, stumpff } from "./elements.ts";

/** Two-body motion on any conic, forward or back, by the universal variable χ and Lagrange's f and g. */
export function propagateKepler({ pos, vel }: OrbitState, seconds: number, gm = EARTH_GM): OrbitState {
  const r0 = norm(pos), rootGm = Math.sqrt(gm), climb = dot(pos, vel) / rootGm, alpha = 2 / r0 - dot(vel, vel) / gm;
  const turn = alpha > 0 ? TURN / (rootGm * alpha ** 1.5) : Infinity;
  const dt = Math.abs(seconds) > turn ? seconds % turn : seconds;

  // Time rises with χ, at the rate r/√GM. Newton's steps are kept inside a bracket that they narrow.
  let low = dt < 0 ? -Infinity : 0, high = dt < 0 ? 0 : Infinity, lastStep = Infinity;
  let chi = rootGm * dt / r0, c = 0, s = 0, r = r0;
  for (let pass = 0; pass < 300; pass++) {
    const z = alpha * chi * chi;
    [c, s] = stumpff(z);
    r = chi * chi * c + climb * chi * (1 - z * s) + r0 * (1 - z * c);
    const excess = chi * (r0 + chi * (climb * c + (1 - alpha * r0) * chi * s)) - rootGm * dt;
    if (Number.isFinite(excess) ? excess > 0 : dt > 0) high = chi;
    else low = chi;
    let next = chi - excess / r;
    if (Math.abs(next - chi) <= 4e-16 * Math.abs(chi) || Number.isNaN(chi)) break;
    const trusted = next > low && next < high && Math.abs(next - chi) < lastStep / 2;
    if (!trusted && Number.isFinite(high - low)) next = (low + high) / 2;
    if (next === chi) break;
    lastStep = Math.abs(next - chi);
    chi = next;
  }
  const f = 1 - chi * chi * c / r0, g = dt - chi ** 3 * s / rootGm;
  const fRate = rootGm * chi * (alpha * chi * chi * s - 1) / (r * r0), gRate = 1 - chi * chi * c / r;
  return { pos: add(scale(pos, f), scale(vel, g)), vel: add(scale(pos, fRate), scale(vel, gRate)) };
}
