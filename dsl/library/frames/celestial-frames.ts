// Frames that the Earth turns in.
import { type Eop, type EopSource, NO_EOP } from "../../../stdlib/celestial/eop.ts";
import * as orientation from "../../../stdlib/celestial/orientation.ts";
import { eclipticToGcrs } from "../../../stdlib/celestial/precession.ts";
import { EARTH_RATE } from "../../../stdlib/earth/ellipsoid.ts";
import { applyTransposed, rotationZ, transpose } from "../../../stdlib/math/matrix3.ts";
import { scale, type Vec3, ZERO } from "../../../stdlib/math/vector.ts";
import { centuriesFromJ2000, type Instant, instantAt } from "../../../stdlib/time/mod.ts";
import { secondsSince } from "../../runtime/frames/following.ts";
import { COINCIDENT, type Motion, type Pose } from "../../runtime/frames/pose.ts";
import { frameValue, type Numbers } from "../../runtime/value.ts";
import { type Clock, ECEF, Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { frameType } from "../../types/type.ts";
import { type Constant, define, type Definition } from "../define.ts";
import { earthOrientation, WITHOUT_EOP } from "../time/earth-orientation.ts";
import * as want from "../wants.ts";
import { withEdge } from "./edge.ts";
import { clockOf } from "./subjects.ts";

type EarthIn = (t: Instant, eop: Eop) => orientation.EarthAttitude;

function turning(rotation: Pose["rotation"], angularRate: Vec3): Pose {
  return { origin: ZERO, rotation, velocity: ZERO, acceleration: ZERO, angularRate, angularAcceleration: ZERO };
}

function celestialMotion(earthIn: EarthIn, eop: EopSource): Motion {
  return ({ data }) => (row) => {
    const t = instantAt(data, row), { fromEcef, rate } = earthIn(t, eop(t));
    return turning(transpose(fromEcef), scale(applyTransposed(fromEcef, rate), -1));
  };
}

const GCRS_SUMMARY = "geocentric celestial axes (GCRS, IAU 2006/2000A)";
const TEME_SUMMARY = "true equator, mean equinox (SGP4)";
const TRUE_OF_DATE_SUMMARY = "true equator and equinox of date";
const CELESTIAL = { parent: ECEF, clock: "instant", inertial: true } as const;

function builtIn(name: string, summary: string, earthIn: EarthIn, better = name): Frame {
  const caveat = `${name} ${WITHOUT_EOP}; for better, declare ${better}(eop: read("finals2000A.all"))`;
  const traits = { ...CELESTIAL, summary: `${summary}, without Earth orientation data`, caveat };
  return new Frame(traits, name, celestialMotion(earthIn, NO_EOP));
}

export const ECI = builtIn("eci", GCRS_SUMMARY, orientation.earthInGcrs, "gcrs");
export const TEME = builtIn("teme", TEME_SUMMARY, orientation.earthInTeme);
const TRUE_OF_DATE = builtIn("true_of_date", TRUE_OF_DATE_SUMMARY, orientation.earthInTrueOfDate);

function eclipticPose(centuries: number): Pose {
  return { ...COINCIDENT, rotation: eclipticToGcrs(centuries) };
}

const ECLIPTIC_TRAITS = { summary: "the mean ecliptic and equinox of one epoch", inertial: true };
const ECLIPTIC = new Frame({ ...ECLIPTIC_TRAITS, parent: ECI }, "ecliptic", eclipticPose(0));
/** The frames whose axes are the GCRS's. */
export const gcrsFrames = new WeakSet([ECI]);
/** The frames whose axes are SGP4's. */
export const temeFrames = new WeakSet([TEME]);

/** The textbook inertial frame, still without its edge. */
export function inertialFrame(clock: Clock, name = ""): Frame {
  return new Frame({ ...CELESTIAL, clock, summary: "ecef as it was at an epoch; the Earth spins evenly in it" }, name);
}

/** The edge of the textbook inertial frame. `epoch` is the first row of instants or of seconds. */
export function evenSpin(epoch: Numbers): Motion {
  return (times) => (row) => turning(rotationZ(-EARTH_RATE * secondsSince(epoch, times, row)), [0, 0, -EARTH_RATE]);
}

const EXAMPLE_EOP = "{ dut1: -0.177 s, xp: 0.077 arcsec, yp: 0.282 arcsec }";
const example = (name: string): string =>
  `frame sky = ${name}(eop: ${EXAMPLE_EOP})\ngeodetic(0 deg, 0 deg, 0 m) at utc("2020-01-01T00:00:00") -> sky`;

export const CELESTIAL_FUNCTIONS: readonly Definition[] = [
  define({
    name: "gcrs",
    doc: "The Geocentric Celestial Reference System, by the IERS Conventions (2010) and IAU 2006/2000A. `eop:` is an " +
      "IERS finals2000A or C04 file as `read` gives it, a table like it, or one record of `dut1`, `xp`, `yp` and " +
      "perhaps `dx`, `dy`. Rows are interpolated; rows with rates, as GPS broadcasts, are carried on from the nearest.",
    example: example("gcrs"),
    params: { eop: earthOrientation },
    type() {
      const frame = new Frame({ ...CELESTIAL, summary: GCRS_SUMMARY });
      gcrsFrames.add(frame);
      return frameType(frame);
    },
    run: ({ eop }, call) => withEdge(call, celestialMotion(orientation.earthInGcrs, eop)),
  }),
  define({
    name: "teme",
    doc: "The true equator and mean equinox, in which two-line element sets are given, with Earth orientation data.",
    example: example("teme"),
    params: { eop: earthOrientation },
    type() {
      const frame = new Frame({ ...CELESTIAL, summary: TEME_SUMMARY });
      temeFrames.add(frame);
      return frameType(frame);
    },
    run: ({ eop }, call) => withEdge(call, celestialMotion(orientation.earthInTeme, eop)),
  }),
  define({
    name: "true_of_date",
    doc: 'The true equator and equinox of each instant. `model: "rcc151"` takes the sidereal time and spin rate of ' +
      "RCC 151-85 and ignores polar motion, to match range data.",
    example: example("true_of_date"),
    params: { eop: earthOrientation.optional(), model: want.choice(["iau2006", "rcc151"]).or("iau2006").named() },
    type: ({ eop }) =>
      frameType(
        new Frame({
          ...CELESTIAL,
          summary: TRUE_OF_DATE_SUMMARY,
          caveat: eop ? undefined : TRUE_OF_DATE.traits.caveat,
        }),
      ),
    run({ eop = NO_EOP, model }, call) {
      const earthIn = model === "rcc151" ? orientation.earthInRangeInertial : orientation.earthInTrueOfDate;
      return withEdge(call, celestialMotion(earthIn, eop));
    },
  }),
  define({
    name: "ecliptic",
    doc: "Geocentric axes on the mean ecliptic and equinox of an `epoch:`, tied to `eci` or to a frame from `gcrs`.",
    example: 'vector(0, 0, 1) in eci -> ecliptic(eci, epoch: utc("2025-01-01"))',
    params: { sky: want.frame.or(ECI, "eci"), epoch: want.instant.optional().named() },
    type({ sky }) {
      const parent = sky?.frame ?? ECI;
      if (gcrsFrames.has(parent)) return frameType(new Frame({ ...ECLIPTIC_TRAITS, parent }));
      throw new Problem(`the ecliptic is tied to \`eci\` or to a frame from gcrs(…), not to ${parent}`, {
        certain: true,
      });
    },
    run: ({ epoch }, call) => withEdge(call, eclipticPose(epoch ? centuriesFromJ2000(epoch) : 0)),
  }),
  define({
    name: "inertial",
    doc: "The textbook inertial frame: it equals `ecef` at the `epoch:`, and the Earth spins in it evenly about z. " +
      "The epoch may be an instant or plain seconds. By contrast `eci` is tied to the stars: its x axis points to " +
      "the equinox, so it does not equal `ecef` at any chosen time, and it needs instants.",
    example:
      "frame i = inertial(epoch: 0 s)\n{ t: 0 s, pos: geodetic(0 deg, 0 deg, 0 m), vel: [0, 0, 0] m/s in ned } -> i",
    params: { epoch: want.single(want.times).named() },
    type: ({ epoch }) => frameType(inertialFrame(clockOf(epoch))),
    run: ({ epoch }, call) => withEdge(call, evenSpin(epoch)),
  }),
];

export const CELESTIAL_CONSTANTS: readonly Constant[] = [
  {
    name: "eci",
    doc: "The GCRS without Earth orientation data: up to 420 m from it on the equator. It needs instants. For an " +
      "exercise in which ECI equals `ecef` at 0 s, use `inertial(epoch: 0 s)`.",
    value: frameValue(ECI),
  },
  { name: "teme", doc: "The frame of two-line element sets, without Earth orientation data.", value: frameValue(TEME) },
  {
    name: "true_of_date",
    doc: "The true equator and equinox of each instant, without Earth orientation data.",
    value: frameValue(TRUE_OF_DATE),
  },
  { name: "ecliptic", doc: "The mean ecliptic and equinox of J2000.0, tied to `eci`.", value: frameValue(ECLIPTIC) },
];
