import { enuToAer } from "../../../stdlib/earth/polar-forms.ts";
import { applyTransposed, IDENTITY, type Mat3 } from "../../../stdlib/math/matrix3.ts";
import type { Vec3 } from "../../../stdlib/math/vector.ts";
import { SWAP_LEVEL } from "../../runtime/frames/state.ts";
import type { Form } from "../../runtime/traits.ts";
import type { Frame, Upright } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { quantity } from "../../types/type.ts";
import { jointFields } from "./form.ts";

const FROM_ENU: Readonly<Record<Upright, Mat3>> = { enu: IDENTITY, ned: SWAP_LEVEL, nwu: [0, 1, 0, -1, 0, 0, 0, 0, 1] };

export function uprightOf({ traits }: Frame): Upright | undefined {
  return traits.upright ?? traits.level ?? (traits.isBody ? "ned" : undefined);
}

/** Takes right, ahead and up, which on level axes are east, north and up, to a frame's components. */
export function lookAxes(frame: Frame | undefined): Mat3 {
  const upright = frame ? uprightOf(frame) : "enu";
  if (upright) return FROM_ENU[upright];
  throw new Problem(`${frame} has no horizon, so azimuth and elevation mean nothing in it`, {
    hint: "use the observer's frame, as in `-> enu(site) -> aer`; or the form `spherical`",
    certain: true,
  });
}

const LOOK_ANGLES = { az: quantity("deg"), el: quantity("deg"), range: quantity("m") };

export const AER: Form = {
  name: "aer",
  advice: (type, name) =>
    type.kind === "point" && Object.hasOwn(LOOK_ANGLES, name)
      ? `say from where it is seen: (p -> enu(site)).${name}`
      : undefined,
  ...jointFields(
    (type) =>
      type.kind === "point" && (type.frame ? uprightOf(type.frame) : type.form === AER) ? LOOK_ANGLES : undefined,
    ({ frame }) => {
      const axes = lookAxes(frame);
      return axes === IDENTITY ? enuToAer : (r: Vec3) => enuToAer(applyTransposed(axes, r));
    },
  ),
};
