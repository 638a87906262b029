// Solutions of the arrival equations that need no starting point. Squared, station i's equation is
// 2·(sᵢ·p − dᵢ·b) = |sᵢ|² − dᵢ² + |p|² − b², for a source at p that emits at b; differences remove the last two terms.
import { solveLeastSquares, transposed } from "../math/dense.ts";
import { determinant, fromRows } from "../math/matrix3.ts";
import { cross, dot, scale, type Vec3 } from "../math/vector.ts";
import type { Network } from "./arrivals.ts";

/** Half of |sᵢ|² − dᵢ². `z` is the source's if its height is known, and else 0. */
function constantTerm({ local }: Network, i: number, z: number): number {
  return (local[4 * i] ** 2 + local[4 * i + 1] ** 2 + (local[4 * i + 2] - z) ** 2 - local[4 * i + 3] ** 2) / 2;
}

/** The solution of the differences from the first station's equation. It needs one station more than a fit does. */
export function linearSolution(network: Network): Float64Array | undefined {
  const { count, size, local, radius } = network, others = Array.from({ length: count - 1 }, (_, i) => i + 1);
  const columns = (size === 4 ? [0, 1, 2, 3] : [0, 1, 3]).map((j) =>
    others.map((i) => (j === 3 ? -1 : 1) * (local[4 * i + j] - local[j]))
  );
  if (columns.some((column) => column.every((each) => Math.abs(each) < 1e-9 * radius))) return undefined;
  const design = transposed(columns.flat(), size, count - 1);
  let x: Float64Array | undefined = new Float64Array(size);
  // On the curved Earth the source's z depends on where it is.
  for (let pass = size === 3 && network.setting.vertical === "earth" ? 8 : 1; x && pass > 0; pass--) {
    const z = network.zAt(x),
      constants: number[] = others.map((i) => constantTerm(network, i, z) - constantTerm(network, 0, z));
    x = solveLeastSquares(design, constants, count - 1, size);
  }
  return x;
}

/** For each of x, y, z and b, the other three. */
const OTHERS = [[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]];

/** The normal equations of the differences: five columns for each of x, y, z and b. A known height holds z at 0. */
function normalEquations(network: Network, sourceZ: number): number[] {
  const { local, count, size, radius } = network, normal = new Array<number>(20).fill(0), row = [0, 0, 0, 0, 0];
  for (let i = 0; i < count; i++) {
    row[0] = local[4 * i];
    row[1] = local[4 * i + 1];
    row[2] = size === 4 ? local[4 * i + 2] : 0;
    row[3] = -local[4 * i + 3];
    row[4] = constantTerm(network, i, sourceZ);
    for (let j = 0; j < 4; j++) for (let k = 0; k < 5; k++) normal[5 * j + k] += row[j] * row[k];
  }
  if (size === 3) normal[12] = count * radius * radius;
  return normal;
}

/** The line of best solutions as the least well fixed unknown runs free; undefined if a second one is free too. */
function weakestLine(normal: number[], scaleOfTerms: number): { base: number[]; along: number[] } | undefined {
  const column = (free: number, k: number): Vec3 => {
    const rows = OTHERS[free];
    return [normal[5 * rows[0] + k], normal[5 * rows[1] + k], normal[5 * rows[2] + k]];
  };
  const minors = OTHERS.map((rest, j) =>
    determinant(fromRows(column(j, rest[0]), column(j, rest[1]), column(j, rest[2])))
  );
  const minor = Math.max(minors[0], minors[1], minors[2], minors[3]), free = minors.indexOf(minor);
  if (!(minor > 1e-14 * scaleOfTerms ** 3)) return undefined;
  const rest = OTHERS[free], base = [0, 0, 0, 0], along = [1, 1, 1, 1];
  for (let i = 0; i < 3; i++) {
    const inverseRow = scale(cross(column(free, rest[(i + 1) % 3]), column(free, rest[(i + 2) % 3])), 1 / minor);
    base[rest[i]] = dot(inverseRow, column(free, 4));
    along[rest[i]] = -dot(inverseRow, column(free, free));
  }
  return { base, along };
}

/**
 * The one or two solutions of the squared equations. Their differences fix the unknowns in every direction but the
 * weakest, which a minimal or flat network leaves open; along that one their mean is a quadratic. The list is empty if
 * two directions are open.
 */
export function closedFormSolutions(network: Network): Float64Array[] {
  const { count, size, radius } = network, z = network.zAt([0, 0, 0]);
  const line = weakestLine(normalEquations(network, z), count * radius * radius);
  if (!line) return [];
  const { base, along } = line, a = lorentz(along, along), b = lorentz(base, along);
  let c = lorentz(base, base);
  for (let i = 0; i < count; i++) c += 2 * constantTerm(network, i, z) / count;
  const discriminant = b * b - a * c, q = -b - (b < 0 ? -1 : 1) * Math.sqrt(discriminant);
  // Noise can leave no real root. Start on both sides of the nearest miss: it may itself be a saddle.
  const aside = Math.max(Math.sqrt(Math.abs(discriminant)) / Math.abs(a), radius / 100);
  const roots = discriminant > 0 ? [q / a, c / q] : [-b / a + aside, -b / a - aside];
  // Squaring also admits a signal that arrives before it leaves.
  const causal = roots.filter((root) => Number.isFinite(root) && base[3] + root * along[3] < 0);
  if (causal.length === 0) return [new Float64Array(size).fill(radius / 10).fill(-radius, size - 1)];
  return causal.map((root) => {
    const x = new Float64Array(size);
    for (let j = 0; j < 4; j++) x[Math.min(j, size - 1)] = base[j] + root * along[j];
    return x;
  });
}

/** p·p′ − b·b′ */
function lorentz(u: number[], v: number[]): number {
  return u[0] * v[0] + u[1] * v[1] + u[2] * v[2] - u[3] * v[3];
}

const REACH = 10, MAX_MOVES = 100;

/**
 * Moves `x` to the least χ² on grids of 21 points a side, with steps of 100, 10 and 1 times `resolution`. A grid whose
 * best point is on its edge moves there. The time of emission is not searched: each point takes its best one.
 */
export function gridSearch(network: Network, x: Float64Array, resolution: number): boolean {
  for (const step of [100 * resolution, 10 * resolution, resolution]) {
    let moves = 0;
    while (searchOneGrid(network, x, step) === REACH) if (++moves > MAX_MOVES) return false;
  }
  return true;
}

/** Gives how many steps from the centre the best point was. */
function searchOneGrid(network: Network, x: Float64Array, step: number): number {
  const { size, count, weights } = network, centre = x.slice(), trial = x.slice(), residuals = new Float64Array(count);
  const depth = size === 4 ? REACH : 0, totalWeight = weights.reduce((sum, weight) => sum + weight * weight, 0);
  let least = Infinity, reach = 0;
  for (let i = -REACH; i <= REACH; i++) {
    for (let j = -REACH; j <= REACH; j++) {
      for (let k = -depth; k <= depth; k++) {
        trial[0] = centre[0] + i * step, trial[1] = centre[1] + j * step, trial[2] = centre[2] + k * step;
        network.residuals(trial, residuals);
        let late = 0, chi2 = 0;
        for (let row = 0; row < count; row++) late += weights[row] * residuals[row] / totalWeight;
        for (let row = 0; row < count; row++) chi2 += (residuals[row] - weights[row] * late) ** 2;
        if (!(chi2 < least)) continue;
        least = chi2;
        reach = Math.max(Math.abs(i), Math.abs(j), Math.abs(k));
        x.set(trial);
        x[size - 1] -= late;
      }
    }
  }
  return reach;
}
