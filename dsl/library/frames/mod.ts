import { frameValue } from "../../runtime/value.ts";
import { BODY, ECEF, ENU, NED } from "../../types/frame.ts";
import type { Area } from "../define.ts";
import { bodyRate, eulerRates, orthonormalize, rateJacobian, rotvecRate, slerp } from "./attitude.ts";
import { point, vector } from "./cartesian.ts";
import { CELESTIAL_CONSTANTS, CELESTIAL_FUNCTIONS } from "./celestial-frames.ts";
import { resolve, toFrame } from "./chain.ts";
import { explain } from "./explain.ts";
import { attached, downrange, enu, ned } from "./fixed-frames.ts";
import { STATE_FIELDS } from "./form.ts";
import { GEODETIC, geodetic, SEA_LEVEL, toGeodetic } from "./geodetic.ts";
import { MGRS, mgrs, toMgrsForm, toUtmForm, UTM, utm } from "./grids.ts";
import { atTime, inFrame } from "./labels.ts";
import { AER } from "./look.ts";
import { body, rtn, velocityAxes, wander } from "./moving-frames.ts";
import { aer, SPHERICAL, spherical, toAer, toSphericalForm } from "./polar.ts";
import { errorEllipse, errorEllipsoid } from "./regions.ts";
import { DCM, EULER, QUATERNION, ROTATION_TARGETS, ROTVEC } from "./rotation-forms.ts";
import { dcm, euler, quaternion, rotvec } from "./rotations.ts";
import { uncertain, UNCERTAINTY_FIELDS } from "./uncertainty.ts";

const frames: Area = {
  title: "Frames, forms and rotations",
  operators: [inFrame, atTime, toFrame],
  constants: [
    {
      name: "ecef",
      doc: "The Earth-centred, Earth-fixed frame of WGS 84: the root of the frame tree.",
      value: frameValue(ECEF),
    },
    { name: "ned", doc: "North, east and down at the position that goes with a value.", value: frameValue(NED) },
    { name: "enu", doc: "East, north and up at the position that goes with a value.", value: frameValue(ENU) },
    {
      name: "body",
      doc: "A vehicle's axes, forward, right and down, which its attitude turns.",
      value: frameValue(BODY),
    },
    ...CELESTIAL_CONSTANTS,
  ],
  functions: [
    ...[point, vector, geodetic, aer, spherical, utm, mgrs, resolve, explain],
    ...[enu, ned, downrange, attached, body, wander, rtn, velocityAxes, ...CELESTIAL_FUNCTIONS],
    ...[euler, quaternion, rotvec, dcm, slerp, orthonormalize, eulerRates, rotvecRate, bodyRate, rateJacobian],
    ...[uncertain, errorEllipse, errorEllipsoid],
  ],
  targets: [toGeodetic, toAer, toSphericalForm, toUtmForm, toMgrsForm, ...ROTATION_TARGETS],
  fields: [
    GEODETIC,
    SEA_LEVEL,
    AER,
    SPHERICAL,
    UTM,
    MGRS,
    EULER,
    QUATERNION,
    DCM,
    ROTVEC,
    UNCERTAINTY_FIELDS,
    STATE_FIELDS,
  ],
};

export default frames;
