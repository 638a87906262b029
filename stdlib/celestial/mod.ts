/**
 * The Earth's orientation in space, by the IERS Conventions (2010) and IAU 2006/2000A.
 *
 * ```ts
 * const eop = tabulatedEop(parseEopFile(Deno.readTextFileSync("finals2000A.all")));
 * const [rGcrs, vGcrs] = stateFromEcef(earthInGcrs(t, eop(t)), rEcef, vEcef);
 * ```
 * @module
 */
export {
  constantEop,
  dut1At,
  type Eop,
  type EopSource,
  type EopTable,
  fromUt1Reading,
  NO_EOP,
  tabulatedEop,
} from "./eop.ts";
export { type EopFile, parseEopFile } from "./eop-files.ts";
export { delaunayArguments, nutation } from "./nutation.ts";
export {
  type EarthAttitude,
  earthInGcrs,
  earthInRangeInertial,
  earthInTeme,
  earthInTrueOfDate,
  stateFromEcef,
  stateToEcef,
} from "./orientation.ts";
export { exactPole, type MovingPole, type Pole, poleAt } from "./pole.ts";
export { eclipticToGcrs, meanObliquity, meanOfDateToGcrs, trueOfDateToGcrs } from "./precession.ts";
export {
  apparentSiderealTime,
  earthRotationAngle,
  meanSiderealTime,
  meanSiderealTime1982,
  rangeSiderealTime,
  ROTATION_ANGLE_RATE,
  SIDEREAL_RATE_1982,
} from "./sidereal.ts";
