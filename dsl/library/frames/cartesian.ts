import { mapRows } from "../../runtime/broadcast.ts";
import { commonRow } from "../../types/agreement.ts";
import { pointIn, type QuantityType } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";

function triple(x: number, y: number, z: number): number[] {
  return [x, y, z];
}

export const point = define({
  name: "point",
  doc: "A place, by its Cartesian coordinates. `in` says whose origin and axes they count from.",
  example: "point(6378137 m, 0 m, 0 m) in ecef -> geodetic",
  params: { x: want.scalars("m"), y: want.scalars("m"), z: want.scalars("m") },
  type: ({ x }) => ({ ...pointIn(undefined), unit: x.unit }),
  run: ({ x, y, z }, call) => mapRows(call, [x, y, z], triple),
});

export const vector = define({
  name: "vector",
  doc: "A direction and a size, with no origin: it turns with a frame's axes and ignores where the frame is.",
  example: "vector(1 m, 2 m, 3 m) in enu -> ned",
  params: { x: want.scalars(), y: want.scalars(), z: want.scalars() },
  type({ x, y, z }) {
    const component = commonRow(commonRow(x, y, "make a vector of", ["x", "y"]), z, "make a vector of", ["x", "z"]);
    return { ...component as QuantityType, shape: [3], directed: true };
  },
  run: ({ x, y, z }, call) => mapRows(call, [x, y, z], triple),
});
