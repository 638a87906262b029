import { SPEED_OF_LIGHT } from "../earth/ellipsoid.ts";
import { Random } from "../math/random.ts";
import { norm, subtract, type Vec3, vectorAt } from "../math/vector.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { instantAt } from "../time/mod.ts";
import { klobucharDelay, troposphereMapping, TYPICAL_IONOSPHERE, zenithTroposphere } from "./atmosphere.ts";
import { type Broadcast, ionosphereAt } from "./broadcast.ts";
import { type Ephemeris, groupDelay } from "./ephemeris.ts";
import { Horizon } from "./geometry.ts";
import { secondsSince, toGpsSeconds } from "./gps-time.ts";
import { ObservationBuilder, type Observations } from "./observations.ts";
import { GPS_EARTH_RATE, stateFromSet } from "./orbit.ts";
import { SetIndex } from "./selection.ts";
import { carrierFrequency, L1 } from "./signals.ts";

/** A receiver's path: instants, and Earth-fixed positions and velocities, three to a row. */
export interface Path {
  t: Float64Array;
  pos: Float64Array;
  vel: Float64Array;
}

const SIGNALS: Readonly<Record<string, string>> = { C: "2I", I: "5A" };
/** Half the span over which a range rate is differenced, in seconds. */
const HALF_SPAN = 0.05;

/**
 * What a receiver with a perfect clock measures on each system's main civil signal, if the broadcast is the truth.
 * `noise` is the pseudorange's standard deviation at the zenith, in metres; it grows towards the horizon.
 */
export function simulateObservations(
  sky: Pick<Broadcast, "ephemerides" | "iono">,
  path: Path,
  { noise = 0, seed = 1 }: { noise?: number; seed?: number } = {},
  monitor: Monitor = UNMONITORED,
): Observations {
  const sets = new SetIndex(sky.ephemerides), { satellites } = sets;
  const rows = new ObservationBuilder(), random = new Random(seed), count = path.t.length / 2;
  for (let row = 0; row < count; row++) {
    if (row % 256 === 0) monitor.progress(row, count);
    const t = instantAt(path.t, row), seconds = toGpsSeconds(t), place = vectorAt(path.pos, row);
    const velocity = vectorAt(path.vel, row), horizon = new Horizon(place);
    const ionosphere = ionosphereAt(sky.iono, seconds) ?? TYPICAL_IONOSPHERE;
    for (const sat of satellites) {
      const set = sets.choose(sat, seconds);
      if (typeof set === "string") continue;
      const pathAfter = (later: number) => {
        const moved = place.map((x, axis) => x + velocity[axis] * later) as unknown as Vec3;
        return signalPath(set, secondsSince(set.toe, t) + later, moved);
      };
      const { range, toward } = pathAfter(0), direction = { azimuth: 0, elevation: 0 };
      const sinElevation = horizon.look(...toward, direction), mapping = troposphereMapping(sinElevation);
      if (!(sinElevation > 0.05)) continue;

      const signal = SIGNALS[sat[0]] ?? "1C", frequency = carrierFrequency(sat, signal, set.channel);
      const wavelength = SPEED_OF_LIGHT / frequency, { lat, lon, height } = horizon;
      const slowed = range + zenithTroposphere(lat, height) * mapping + SPEED_OF_LIGHT * (groupDelay(set, signal) || 0);
      const dispersed = (L1 / frequency) ** 2 *
        klobucharDelay(ionosphere, seconds, lat, lon, direction.azimuth, direction.elevation);
      const rate = (pathAfter(HALF_SPAN).range - pathAfter(-HALF_SPAN).range) / (2 * HALF_SPAN),
        sigma = noise * mapping;
      rows.add(t, sat, signal, {
        pseudorange: slowed + dispersed + sigma * random.normal(),
        phase: (slowed - dispersed + sigma / 100 * random.normal()) / wavelength,
        doppler: -(rate + sigma / 30 * random.normal()) / wavelength,
        cn0: 36 + 14 * sinElevation + Math.min(1, sigma) * random.normal(),
        flags: 0,
        frequency,
      });
    }
  }
  return rows.finish();
}

/**
 * The range in a vacuum with the satellite's clock in it, for a signal that arrives `elapsed` after the set's `toe`.
 */
function signalPath(set: Ephemeris, elapsed: number, place: Vec3): { range: number; toward: Vec3 } {
  let distance = 0, clock = 0, line: Vec3 = place;
  for (let round = 0; round < 4; round++) {
    const travel = distance / SPEED_OF_LIGHT, state = stateFromSet(set, elapsed - travel);
    const sin = Math.sin(GPS_EARTH_RATE * travel), cos = Math.cos(GPS_EARTH_RATE * travel);
    line = subtract([cos * state.x + sin * state.y, cos * state.y - sin * state.x, state.z], place);
    distance = norm(line);
    clock = state.clock;
  }
  const toward = [line[0] / distance, line[1] / distance, line[2] / distance] as const;
  return { range: distance - SPEED_OF_LIGHT * clock, toward };
}
