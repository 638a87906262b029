import type { Vec3 } from "../math/vector.ts";
import type { MovingDirection } from "./mount.ts";

/**
 * The twenty coefficients of the radar error model of AFETR-TR-75-29, appendix R, with their units. A lag multiplies
 * the rate or acceleration of its own channel, and takes in a timing error.
 */
export const RADAR_TERMS = {
  range_bias: "m",
  range_scale: "",
  range_lag: "s",
  range_acc_lag: "s^2",
  range_refraction: "m",
  az_bias: "rad",
  az_lag: "s",
  az_acc_lag: "s^2",
  non_orthogonality: "rad",
  collimation: "rad",
  az_sin: "rad",
  az_cos: "rad",
  el_bias: "rad",
  el_lag: "s",
  el_acc_lag: "s^2",
  el_refraction: "rad",
  el_sin: "rad",
  droop: "rad",
  tilt_north: "rad",
  tilt_east: "rad",
} as const;
export type RadarTerms = Readonly<Record<keyof typeof RADAR_TERMS, number>>;

/**
 * Measured minus true azimuth, elevation and range, to first order. `range` is the range, its rate and its
 * acceleration. The refraction terms grow toward the horizon, as csc(el) and cot(el).
 */
export function radarErrors(
  k: RadarTerms,
  { angles: [az, el], rates, accelerations }: MovingDirection,
  range: Vec3,
): Vec3 {
  const sinAz = Math.sin(az), cosAz = Math.cos(az), sinEl = Math.sin(el), cosEl = Math.cos(el);
  // A term that is not used must not need its rate, or make the horizon singular.
  const term = (coefficient: number, factor: number): number => coefficient === 0 ? 0 : coefficient * factor;
  return [
    k.az_bias + term(k.az_lag, rates[0]) + term(k.az_acc_lag, accelerations[0]) + k.az_sin * sinAz + k.az_cos * cosAz +
    (k.collimation + (k.non_orthogonality + k.tilt_north * sinAz - k.tilt_east * cosAz) * sinEl) / cosEl,
    k.el_bias + term(k.el_lag, rates[1]) + term(k.el_acc_lag, accelerations[1]) + term(k.el_refraction, cosEl / sinEl) +
    k.el_sin * sinEl + k.droop * cosEl + k.tilt_north * cosAz + k.tilt_east * sinAz,
    k.range_bias + k.range_scale * range[0] + term(k.range_lag, range[1]) + term(k.range_acc_lag, range[2]) +
    term(k.range_refraction, 1 / sinEl),
  ];
}
