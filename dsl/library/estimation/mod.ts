import type { Area } from "../define.ts";
import { derivative, integral, interpolate, jacobian, ode } from "./calculus.ts";
import { alphaBeta, kalman } from "./filters.ts";
import { fit } from "./fit.ts";
import { chi2Test, combine, hotellingTest, moments, random, transform } from "./statistics.ts";

export default {
  title: "Estimation",
  functions: [
    ...[fit, kalman, alphaBeta, transform, combine, moments, chi2Test, hotellingTest, random],
    ...[jacobian, interpolate, derivative, integral, ode],
  ],
} satisfies Area;
