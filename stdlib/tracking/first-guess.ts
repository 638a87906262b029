// Solutions of the arrival equations that need no starting point. Squared, station i's equation is
// 2·(sᵢ·p − dᵢ·b) = |sᵢ|² − dᵢ² + |p|² − b², for a source at p that emits at b; differences remove the last two terms.
import { solveLeastSquares } from "../math/dense.ts";
import { symmetricEigen } from "../math/spectral.ts";
import type { Network } from "./arrivals.ts";

/** Each station's coefficients of the unknowns, and its constant term. `z` is the source's, if its height is known. */
function squaredEquations({ local, count, size }: Network, z: number): { design: number[]; constants: number[] } {
  const design: number[] = [], constants: number[] = [];
  for (let i = 0; i < count; i++) {
    const x = local[4 * i], y = local[4 * i + 1], d = local[4 * i + 3];
    const up = size === 4 ? local[4 * i + 2] : local[4 * i + 2] - z;
    if (size === 4) design.push(x, y, up, -d);
    else design.push(x, y, -d);
    constants.push((x * x + y * y + up * up - d * d) / 2);
  }
  return { design, constants };
}

/** The solution of the differences from the first station's equation. It needs one station more than a fit does. */
export function linearSolution(network: Network): Float64Array | undefined {
  const { count, size } = network;
  let x: Float64Array | undefined = new Float64Array(size);
  // On the curved Earth the source's z depends on where it is.
  for (let pass = size === 3 && network.setting.vertical === "earth" ? 8 : 1; x && pass > 0; pass--) {
    const { design, constants } = squaredEquations(network, network.zAt(x));
    const differences = design.slice(size).map((each, at) => each - design[at % size]);
    const isFlat = (j: number): boolean =>
      differences.every((each, at) => at % size !== j || Math.abs(each) < 1e-9 * network.radius);
    if ([0, 1, 2, 3].slice(0, size).some(isFlat)) return undefined;
    x = solveLeastSquares(differences, constants.slice(1).map((each) => each - constants[0]), count - 1, size);
  }
  return x;
}

/**
 * The one or two solutions of the squared equations. Their differences fix the unknowns in every direction but the
 * weakest, which a minimal or flat network leaves open; along that one their mean is a quadratic. The list is empty if
 * two directions are open.
 */
export function closedFormSolutions(network: Network): Float64Array[] {
  const { count, size, radius } = network, last = size - 1;
  const { design, constants } = squaredEquations(network, network.zAt([0, 0, 0]));
  const normal = new Array<number>(size * size).fill(0), right = [0, 0, 0, 0];
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < size; j++) {
      right[j] += design[size * i + j] * constants[i];
      for (let k = 0; k < size; k++) normal[size * j + k] += design[size * i + j] * design[size * i + k];
    }
  }
  const { values, vectors } = symmetricEigen(normal, size);
  if (!(values[last - 1] > 1e-14 * values[0])) return [];
  const base = new Float64Array(size), weakest = base.map((_, j) => vectors[size * j + last]);
  for (let k = 0; k < last; k++) {
    let along = 0;
    for (let j = 0; j < size; j++) along += vectors[size * j + k] * right[j] / values[k];
    for (let j = 0; j < size; j++) base[j] += along * vectors[size * j + k];
  }

  const a = lorentz(weakest, weakest), b = lorentz(base, weakest);
  const c = lorentz(base, base) + 2 * constants.reduce((sum, each) => sum + each) / count;
  const discriminant = b * b - a * c, q = -b - (b < 0 ? -1 : 1) * Math.sqrt(discriminant);
  // Noise can leave no real root. Start on both sides of the nearest miss: it may itself be a saddle.
  const aside = Math.max(Math.sqrt(-discriminant) / Math.abs(a), radius / 100);
  const roots = discriminant > 0 ? [q / a, c / q] : [-b / a + aside, -b / a - aside];
  const solutions = roots.filter(Number.isFinite).map((root) => base.map((each, j) => each + root * weakest[j]));
  // Squaring also admits a signal that arrives before it leaves.
  const causal = solutions.filter((x) => x[last] < 0);
  return causal.length > 0 ? causal : [new Float64Array(size).fill(-radius, last).fill(radius / 10, 0, last)];
}

/** p·p′ − b·b′ */
function lorentz(u: Float64Array, v: Float64Array): number {
  return u.reduce((sum, each, j) => sum + (j === u.length - 1 ? -each : each) * v[j], 0);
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
