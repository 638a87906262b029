import { type Vec3, vectorAt } from "../math/vector.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { InputError } from "../errors.ts";
import { instantAt } from "../time/mod.ts";
import { type Dilution, dilutionOfPrecision, type Direction, Horizon } from "./geometry.ts";
import { SatelliteState } from "./orbit.ts";
import type { Orbits } from "./satellite.ts";

export interface Sighting extends Direction {
  /** The row of the time. */
  epoch: number;
  sat: string;
}

/**
 * Which usable satellites stand above `mask` at each instant of `times`, from the Earth-fixed place in the same row.
 */
export function visibility(
  orbits: Orbits,
  places: Float64Array,
  times: Float64Array,
  mask: number,
  monitor: Monitor = UNMONITORED,
): { epochs: (Dilution & { visible: number })[]; sightings: Sighting[] } {
  const state = new SatelliteState(), sightings: Sighting[] = [], count = times.length / 2;
  let uncovered = 0, reason = "there are no orbits";
  const epochs = Array.from({ length: count }, (_, epoch) => {
    if (epoch % 256 === 0) monitor.progress(epoch, count);
    const t = instantAt(times, epoch), place: Vec3 = vectorAt(places, epoch), horizon = new Horizon(place);
    const seen: Sighting[] = [];
    let covered = false;
    for (const sat of Number.isNaN(t[0] + place[0]) ? [] : orbits.satellites) {
      const refusal = orbits.locate(sat, t, state);
      if (typeof refusal === "string") {
        if (uncovered === 0 && sat === orbits.satellites[0]) reason = orbits.explain(sat, t, refusal);
        continue;
      }
      covered = true;
      const x = state.x - place[0], y = state.y - place[1], z = state.z - place[2], distance = Math.hypot(x, y, z);
      const sighting = { epoch, sat, azimuth: NaN, elevation: NaN };
      horizon.look(x / distance, y / distance, z / distance, sighting);
      if (sighting.elevation >= mask) seen.push(sighting);
    }
    if (!covered) uncovered++;
    sightings.push(...seen);
    return { visible: covered ? seen.length : NaN, ...dilutionOfPrecision(seen) };
  });
  if (uncovered === count && count > 0) throw new InputError(reason);
  if (uncovered > 0) monitor.notice(`${uncovered} of ${count} times have no orbit at all: ${reason}`);
  return { epochs, sightings };
}
