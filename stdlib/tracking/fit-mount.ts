import { InputError } from "../errors.ts";
import { correlationOf } from "../estimation/estimate.ts";
import { type Fit, fit, listed, SingularFit } from "../estimation/fit.ts";
import { wrapSigned } from "../math/angle.ts";
import type { Quat } from "../math/quaternion.ts";
import { dot } from "../math/vector.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import {
  type Direction,
  directionToVector,
  Mount,
  MOUNT_TERMS,
  type MountTerm,
  type MountTerms,
  USUAL_TERMS,
} from "./mount.ts";

/** One star: what the encoders read, and where the star was seen to be, refraction included. */
export interface Sighting {
  readonly encoders: Direction;
  readonly truth: Direction;
  readonly platform?: Quat;
  /** Of each of the two components on the sky. Give it for all sightings or none. */
  readonly sigma?: number;
}

export interface MountFit extends Fit {
  /** The terms of `value` and `cov`. */
  readonly fitted: readonly MountTerm[];
  readonly terms: MountTerms;
}

const HARDLY_APART = 0.9995;

/** Where the star is from where the mount looks: across, toward greater azimuth, and up. */
export function skyResidual(
  mount: Mount,
  { encoders, truth, platform }: Sighting,
): readonly [across: number, up: number] {
  const [az, el] = mount.pointing(encoders, platform), star = directionToVector(truth);
  const across = dot(star, [Math.cos(az), -Math.sin(az), 0]), up = dot(star, directionToVector([az, el + Math.PI / 2]));
  const sine = Math.hypot(across, up), arc = sine && Math.atan2(sine, dot(star, directionToVector([az, el]))) / sine;
  return [across * arc, up * arc];
}

/**
 * The terms that bring the mount nearest the stars, by least squares on the sky. Of terms that the stars cannot tell
 * apart, the last in `MOUNT_TERMS` is held at zero, with a notice.
 */
export function fitMount(
  sightings: readonly Sighting[],
  wanted: readonly MountTerm[] = USUAL_TERMS,
  monitor: Monitor = UNMONITORED,
): MountFit {
  const fitted = MOUNT_TERMS.filter((term) => wanted.includes(term));
  if (2 * sightings.length < fitted.length) {
    const message = `${fitted.length} terms need at least ${
      Math.ceil(fitted.length / 2)
    } stars, not ${sightings.length}`;
    throw new InputError(message, { hint: "observe more stars, or choose fewer terms" });
  }
  const termsOf = (x: Float64Array): MountTerms => Object.fromEntries(fitted.map((term, i) => [term, x[i]]));
  const misfit = (x: Float64Array): number[] => {
    const mount = new Mount(termsOf(x));
    return sightings.flatMap((each) => skyResidual(mount, each).map((angle) => angle / (each.sigma ?? 1)));
  };
  const parameters = fitted.map((name) => ({ name, start: startOf(name, fitted, sightings), scale: 1 }));
  try {
    const result = fit(misfit, parameters, { weighted: sightings[0]?.sigma !== undefined, monitor });
    noticeCorrelations(result, fitted, monitor);
    return { ...result, fitted, terms: termsOf(result.value) };
  } catch (error) {
    if (!(error instanceof SingularFit) || fitted.length === 1) throw error;
    const dropped = error.tied.at(-1);
    monitor.notice(`${error.message}, so ${dropped} is held at 0`);
    return fitMount(sightings, fitted.filter((term) => term !== dropped), monitor);
  }
}

/** The encoders' zeros can be anywhere, so they start at the mean offset of the readings. */
function startOf(term: MountTerm, fitted: readonly MountTerm[], sightings: readonly Sighting[]): number {
  const turnsBase = term === "yaw" && !fitted.includes("az_bias");
  if (term !== "az_bias" && term !== "el_bias" && !turnsBase) return 0;
  const axis = term === "el_bias" ? 1 : 0, ideal = new Mount();
  let sine = 0, cosine = 0;
  for (const { encoders, truth, platform } of sightings) {
    const offset = wrapSigned(encoders[axis] - ideal.encoders(truth, platform)[axis]);
    sine += Math.sin(offset);
    cosine += Math.cos(offset);
  }
  return Math.atan2(turnsBase ? -sine : sine, cosine);
}

function noticeCorrelations(result: Fit, fitted: readonly MountTerm[], monitor: Monitor): void {
  const correlation = correlationOf(result), size = fitted.length;
  const tied = fitted.filter((_, i) =>
    fitted.some((_, j) => j !== i && Math.abs(correlation[i * size + j]) > HARDLY_APART)
  );
  if (tied.length === 0) return;
  monitor.notice(`these stars hardly tell ${listed(tied)} apart: spread them over the sky, or choose fewer terms`);
}
