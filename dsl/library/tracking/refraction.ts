import * as tracking from "../../../stdlib/tracking/mod.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { Problem } from "../../types/problem.ts";
import type { Type } from "../../types/type.ts";
import { define, type Definition } from "../define.ts";
import type { Taken } from "../want.ts";
import * as want from "../wants.ts";
import { positive } from "./network.ts";
import { ANGLES, DEGREES, requireElevation } from "./sky.ts";

const AIR = {
  el: ANGLES,
  height: want.number("m").or(0, "0 m").named(),
  pressure: want.number("Pa").optional().named(),
  temperature: want.number("K").optional().named(),
  humidity: want.number("").or(0).named(),
  wavelength: want.number("m").or(550e-9, "550 nm").named(),
  method: want.choice(["ray", "bennett"]).or("ray").named(),
  profile: want.table({ height: want.scalars("m"), refractivity: want.scalars("") }).optional().named(),
};

function requireWithin(x: number, low: number, high: number, message: string): number {
  if (x >= low && x <= high) return x;
  throw new Problem(message);
}

function refractionOf(air: { [K in keyof typeof AIR]: Taken<typeof AIR[K]> }): tracking.Refraction {
  if (air.profile) {
    return tracking.rayTrace({ heights: air.profile.height.data, refractivities: air.profile.refractivity.data });
  }
  const height = requireWithin(air.height, -500, 80e3, "`height` must be from −500 m to 80 km"),
    standard = tracking.airAt(height);
  const weather = {
    height,
    pressure: requireWithin(
      positive(air.pressure ?? standard.pressure, "`pressure`"),
      0,
      120e3,
      "`pressure` is above 1200 hPa",
    ),
    temperature: requireWithin(
      air.temperature ?? standard.temperature,
      170,
      340,
      "`temperature` must be from 170 K to 340 K",
    ),
    humidity: requireWithin(air.humidity, 0, 1, "`humidity` is a fraction, from 0 to 1"),
    wavelength: requireWithin(air.wavelength, 2e-7, 10, "`wavelength` must be from 200 nm to 10 m"),
  };
  return air.method === "bennett" ? tracking.bennett(weather) : tracking.rayTrace(tracking.standardProfile(weather));
}

function throughAir(
  name: string,
  doc: string,
  change: (el: number, refraction: tracking.Refraction) => number,
): Definition {
  return define({
    name,
    doc:
      `${doc} It traces a ray through a standard atmosphere above the weather at the site, or through a \`profile\` ` +
      "of `height` and `refractivity`; or it uses Bennett's formula. Below the horizon the result is missing.",
    example: `${name}(10 deg, pressure: 780 hPa, temperature: 5 degC, height: 2200 m)`,
    params: AIR,
    type({ el: _, profile, method, ...weather }): Type {
      if (profile && (method || Object.values(weather).some(Boolean))) {
        throw new Problem("a `profile` takes the place of the other options", { certain: true });
      }
      if (method?.constant === "bennett" && (weather.humidity ?? weather.wavelength)) {
        throw new Problem("Bennett's formula is for visible light, and takes no `humidity` or `wavelength`");
      }
      return DEGREES;
    },
    run(air, call) {
      const refraction = refractionOf(air);
      let hidden = 0;
      const result = mapRows(call, [air.el], (el: number) => {
        const changed = change(Math.min(Math.PI / 2, requireElevation(el)), refraction);
        if (Number.isNaN(changed)) hidden++;
        return changed;
      });
      if (hidden > 0) {
        call.monitor.notice(
          `${hidden} of ${result.rows} elevations are below the horizon, or trapped in a duct, and are missing`,
        );
      }
      return result;
    },
  });
}

export const refract = throughAir(
  "refract",
  "The elevation at which a source beyond the air is seen, from its true one.",
  tracking.apparentElevation,
);
export const unrefract = throughAir(
  "unrefract",
  "The true elevation of a source beyond the air, from the one at which it is seen.",
  (el, refraction) => el - refraction(el),
);
