// Trajectories as receivers and maps want them: on WGS 84, with heights above sea level.
import { geoidHeight } from "../../../stdlib/earth/geoid.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { type Fixes, fixesOfPath } from "../../../stdlib/receivers/mod.ts";
import { moveState } from "../../runtime/frames/state.ts";
import { NOBODY } from "../../runtime/frames/transport.ts";
import type { Value } from "../../runtime/value.ts";
import { NED } from "../../types/frame.ts";
import { isEarthbound } from "../frames/geodetic.ts";
import * as want from "../wants.ts";

export const trajectory = want.records({
  pos: want.points(),
  t: want.times.optional(),
  vel: want.vectors("m/s").optional(),
  lat: want.scalars("rad").optional(),
  lon: want.scalars("rad").optional(),
  msl: want.scalars("m").optional(),
  quality: want.anything.optional(),
  satellites: want.scalars("").optional(),
  hdop: want.scalars("").optional(),
});

/** `t` is left missing unless the trajectory has instants, or `instants` gives them. */
export function fixesOfTrajectory(value: Value, instants?: Float64Array): Fixes {
  trajectory.spec.accept(value.type);
  const { pos, t, vel, lat, lon, msl, quality, satellites, hdop } = trajectory.spec.take(value);
  if (!isEarthbound(pos.type)) {
    throw new InputError(`these positions are in ${pos.type.frame}, which is not fixed to the Earth`, {
      hint: "express the trajectory there first: … -> ecef",
    });
  }
  const moved = moveState({ pos, vel: vel?.type.frame && vel }, NED, NOBODY);
  return fixesOfPath({
    t: instants ?? (t?.type.kind === "instant" ? t.data : undefined),
    pos: moved.pos.data,
    velNed: moved.vel?.data,
    quality: quality?.kind === "texts" ? quality.data : undefined,
    stated: { lat: lat?.data, lon: lon?.data, msl: msl?.data, satellites: satellites?.data, hdop: hdop?.data },
  }, geoidHeight);
}
