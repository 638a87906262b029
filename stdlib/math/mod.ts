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
export * from "./angle.ts";
export * from "./dense.ts";
export * from "./derivative.ts";
export * from "./distributions.ts";
export * from "./euler.ts";
export * from "./interpolation.ts";
export * from "./kinematics.ts";
export * from "./matrix3.ts";
export * from "./ode.ts";
export * from "./polynomial.ts";
export * from "./probability-region.ts";
export * from "./quadrature.ts";
export * from "./quaternion.ts";
export * from "./random.ts";
export * from "./roots.ts";
export * from "./sampled-motion.ts";
export * from "./spectral.ts";
export * from "./statistics.ts";
export * from "./vector.ts";
