// A table of fixes as the filter needs it.
import { ecefToGeodetic, nedToEcef } from "../../../stdlib/earth/geodetic.ts";
import { checkFixes, type Fixes } from "../../../stdlib/inertial/mod.ts";
import { matrixAt, multiply, transpose } from "../../../stdlib/math/matrix3.ts";
import { vectorAt } from "../../../stdlib/math/vector.ts";
import { moveState } from "../../runtime/frames/state.ts";
import type { Numbers, Table } from "../../runtime/value.ts";
import { ENU, NED } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import type { QuantityType, RecordType, Type } from "../../types/type.ts";
import type { Call } from "../define.ts";
import { stateOf } from "../frames/subjects.ts";
import type { Want } from "../want.ts";
import * as want from "../wants.ts";
import { column } from "./figures.ts";
import { blamingRowsOf, levelTable, MOTION, onClockOf } from "./tables.ts";

function sigmas(unit: string): Want<unknown, Type | undefined> {
  return want.either(want.scalars(unit), want.vectors(unit, NED), want.vectors(unit, ENU)).optional();
}

/** How a receiver's own fixes state their sigmas. */
const RECEIVER_SIGMAS = ["sigma_north", "sigma_east", "sigma_up"];

export const fixTable: Want<Table, RecordType> = levelTable({
  pos: MOTION.pos,
  vel: MOTION.vel.optional(),
  sigma: sigmas("m"),
  vel_sigma: sigmas("m/s"),
  ...Object.fromEntries(RECEIVER_SIGMAS.map((name) => [name, want.scalars("m").optional()])),
  sigma_speed: want.scalars("m/s").optional(),
});

/** A column of sigmas as north, east, down. */
function statedSigmas(sigma: Numbers): Float64Array {
  const { shape, frame } = sigma.type as QuantityType, { data } = sigma;
  if (shape.length === 0) return Float64Array.from({ length: 3 * sigma.rows }, (_, i) => data[Math.floor(i / 3)]);
  return frame === ENU ? data.map((_, i) => data[i + [1, -1, 0][i % 3]]) : data;
}

/** A column, unless the receiver left it empty. */
function filled(table: Table, name: string): Numbers | undefined {
  const values = column(table, name);
  return values?.data.every(Number.isNaN) ? undefined : values;
}

function receiverSigmas(table: Table): Float64Array | undefined {
  const parts = RECEIVER_SIGMAS.map((name) => filled(table, name)?.data);
  if (parts.includes(undefined)) return undefined;
  return Float64Array.from({ length: 3 * table.rows }, (_, i) => parts[i % 3]![Math.floor(i / 3)]);
}

/** The roots of a covariance's diagonal. With positions, it is first turned from Earth-fixed to level axes there. */
function carriedSigmas(cov: Float64Array, pos?: Float64Array): Float64Array {
  const sigma = new Float64Array(cov.length / 3);
  for (let row = 0; row < cov.length / 9; row++) {
    let level = matrixAt(cov, row);
    if (pos) {
      const [lat, lon] = ecefToGeodetic(vectorAt(pos, row)), axes = nedToEcef(lat, lon);
      level = multiply(transpose(axes), multiply(level, axes));
    }
    sigma.set([level[0], level[4], level[8]].map(Math.sqrt), 3 * row);
  }
  return sigma;
}

/** The fixes on the clock of `origin`. A column of sigmas wins over a covariance that the values carry. */
export function fixesOf(table: Table, origin: Numbers, call: Call): Fixes {
  const { t, ...given } = stateOf(table), { pos, vel } = moveState({ t, pos: given.pos, vel: given.vel }, NED, call);
  const stated = column(table, "sigma"), statedVel = column(table, "vel_sigma") ?? filled(table, "sigma_speed");
  const posSigma = stated
    ? statedSigmas(stated)
    : receiverSigmas(table) ?? (pos.cov && carriedSigmas(pos.cov, pos.data));
  const velSigma = statedVel ? statedSigmas(statedVel) : vel?.cov && carriedSigmas(vel.cov);
  if (!posSigma) {
    throw new Problem("the fixes do not say how good they are", {
      labels: { fixes: "has no `sigma`" },
      hint: "add one size, derive(sigma: 2 m); or north, east and down, derive(sigma: vector(2 m, 2 m, 4 m))",
    });
  }
  if (vel && !velSigma) call.monitor.notice("the fixes' velocities are not used, since they have no `vel_sigma`");
  const fixes = {
    t: onClockOf(origin, t!),
    pos: { values: pos.data, sigma: posSigma },
    vel: vel && velSigma && { values: vel.data, sigma: velSigma },
  };
  blamingRowsOf(table, () => checkFixes(fixes));
  return fixes;
}
