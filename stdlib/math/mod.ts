/**
 * Vectors, rotations, small dense matrices, distributions and seeded random numbers.
 *
 * ```ts
 * import { chiSquaredQuantile, Random, solve } from "./mod.ts";
 *
 * solve([2, 1, 1, 3], [3, 5], 2); // [0.8, 1.4]
 * chiSquaredQuantile(0.95, 2); // 5.991…
 * new Random(7).normals(100);
 * ```
 * @module
 */
export { ARCSECOND, DEGREE, TURN, wrapPositive, wrapSigned } from "./angle.ts";
export {
  cholesky,
  choleskyInverse,
  choleskySolve,
  congruence,
  diagonalMatrix,
  diagonalOf,
  identityMatrix,
  inverse,
  inversePositive,
  product,
  productTransposed,
  solve,
  solveInPlace,
  solveLeastSquares,
  transposed,
} from "./dense.ts";
export { centralJacobian, jacobian, type VectorFunction } from "./derivative.ts";
export {
  chiSquaredCdf,
  chiSquaredQuantile,
  chiSquaredTail,
  fCdf,
  fQuantile,
  fTail,
  normalCdf,
  normalQuantile,
} from "./distributions.ts";
export { EULER_ORDERS, type EulerOrder, fromEuler, toEuler } from "./euler.ts";
export {
  exponentialProfile,
  hermite,
  type Interpolant,
  intervalOf,
  lagrange,
  requireRising,
  runningIntegral,
  spline,
} from "./interpolation.ts";
export { eulerJacobian, eulerRates, orthonormalize, rotationVectorJacobian, rotationVectorRate } from "./kinematics.ts";
export {
  apply,
  applyTransposed,
  determinant,
  fromColumns,
  fromRows,
  IDENTITY,
  type Mat3,
  matrixAt,
  multiply,
  rotationX,
  rotationY,
  rotationZ,
  skew,
  transpose,
} from "./matrix3.ts";
export { type OdeOptions, outwardOrder, type Rates, solveOde } from "./ode.ts";
export { polynomial } from "./polynomial.ts";
export { REGION_KINDS, regionAxes, regionBound, type Sample } from "./probability-region.ts";
export { gaussLegendre, integrate, type Rule } from "./quadrature.ts";
export {
  angleApart,
  compose,
  conjugate,
  fromMatrix,
  fromRotationVector,
  NO_ROTATION,
  normalizeQuaternion,
  type Quat,
  quaternionAt,
  rotate,
  slerp,
  toMatrix,
  toRotationVector,
} from "./quaternion.ts";
export { Random } from "./random.ts";
export { findPeak, findRoot } from "./roots.ts";
export { differentiate, interpolateMotion, type MotionSamples, type RigidMotion } from "./sampled-motion.ts";
export { singularValues, type Spectrum, symmetricEigen } from "./spectral.ts";
export { circularMeanOf, meanOf, meanRotationOf, quantileOf, rmsOf, standardDeviationOf, sumOf } from "./statistics.ts";
export {
  add,
  angleBetween,
  cross,
  dot,
  norm,
  normalize,
  scale,
  subtract,
  type Vec3,
  vectorAt,
  ZERO,
} from "./vector.ts";
