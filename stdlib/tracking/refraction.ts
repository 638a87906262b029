// How the air raises a source that is beyond it.
import { InputError } from "../errors.ts";
import { DEGREE } from "../math/angle.ts";
import { exponentialProfile, requireRising } from "../math/interpolation.ts";
import { gaussLegendre } from "../math/quadrature.ts";
import { findRoot } from "../math/roots.ts";

/** Apparent minus true elevation, from the apparent one. NaN outside 0 to 90°. */
export type Refraction = (apparent: number) => number;

/** At the observer. */
export interface Weather {
  /** In Pa. */
  readonly pressure: number;
  /** In K. */
  readonly temperature: number;
  /** Relative, 0 to 1. */
  readonly humidity: number;
  /** In m. Above 0.1 mm it is radio, which water vapour bends much more. */
  readonly wavelength: number;
  /** Above the sea, in m. */
  readonly height: number;
}

/** Refractivity, n − 1, against height. The first row is the observer's. */
export interface Profile {
  readonly heights: ArrayLike<number>;
  readonly refractivities: ArrayLike<number>;
}

const EARTH_RADIUS = 6371e3, TROPOPAUSE = 11e3, TOP = 90e3;
/** In K/m. */
const LAPSE = 0.0065;
/** g·M/R of dry air, in K/m. */
const HYDROSTATIC = 0.034163;

/** The pressure and temperature of the standard atmosphere at a height, or of one that starts from other values. */
export function airAt(
  height: number,
  base = { height: 0, pressure: 101325, temperature: 288.15 },
): { pressure: number; temperature: number } {
  const cooling = Math.min(height, Math.max(TROPOPAUSE, base.height)),
    temperature = base.temperature - LAPSE * (cooling - base.height);
  const fall = (temperature / base.temperature) ** (HYDROSTATIC / LAPSE) *
    Math.exp(-HYDROSTATIC * (height - cooling) / temperature);
  return { pressure: base.pressure * fall, temperature };
}

/** Bennett's formula (1982) for visible light, good to about 0.1′. */
export function bennett({ pressure, temperature }: Weather): Refraction {
  const size = (pressure / 101000) * (283.15 / temperature) * DEGREE / 60;
  return (apparent) => {
    if (!(apparent >= 0 && apparent <= Math.PI / 2)) return NaN;
    return Math.max(0, size / Math.tan(apparent + 7.31 * DEGREE / (apparent / DEGREE + 4.4)));
  };
}

/** The standard atmosphere above the given weather, with the refractivities of the IAG (1999) and Rüeger (2002). */
export function standardProfile(weather: Weather): Profile {
  const celsius = weather.temperature - 273.15, radio = weather.wavelength > 1e-4;
  const vapour = weather.humidity * 611.2 * Math.exp(17.62 * celsius / (243.12 + celsius));
  const waves = (1e-6 / weather.wavelength) ** 2,
    dry = radio ? 77.689e-8 : 77.53484e-8 + (4.39108e-9 + 3.666e-11 * waves) * waves;
  const rises = Array.from({ length: 61 }, (_, i) => TOP * (i / 60) ** 2);
  const refractivities = rises.map((rise) => {
    const { pressure, temperature } = airAt(weather.height + rise, weather);
    const wet = radio ? 0.375463e-2 / temperature - 6.3938e-8 : -11.2684e-8;
    return (dry * pressure + wet * vapour * Math.exp(-rise / 2200)) / temperature;
  });
  return { heights: rises.map((rise) => weather.height + rise), refractivities };
}

/**
 * Traces rays through spherical shells, in which refractivity changes exponentially from row to row and beyond the
 * last: the bending is −∫ tan z · dn/n, with n·r·sin z constant along the ray.
 */
export function rayTrace({ heights, refractivities }: Profile): Refraction {
  requireRising(heights, "a profile's height");
  const ground = heights[0], count = heights.length;
  if (
    !Array.from(refractivities).every((each) => each > 0 && each < 0.01) ||
    refractivities[count - 1] >= refractivities[count - 2]
  ) {
    throw new InputError("a profile's refractivity must be above 0, below 0.01, and falling at its top", {
      hint: "it is n − 1, about 300 ppm at sea level",
    });
  }
  const refractivity = exponentialProfile(heights, refractivities), { nodes, weights } = gaussLegendre(6);
  // The variable is √(height above the observer), in which a level ray's integrand is smooth. Thin shells at the
  // bottom serve rays that are nearly level.
  const thin = Array.from({ length: 16 }, (_, i) => Math.sqrt(TOP) / 2 ** i);
  const edges = [...new Set([...Array.from(heights, (h) => Math.sqrt(h - ground)), ...thin])].sort((a, b) => a - b);
  const start = (1 + refractivities[0]) * (EARTH_RADIUS + ground);
  const shells = edges.slice(1).flatMap((top, shell) =>
    Array.from(nodes, (node, i) => {
      const width = top - edges[shell],
        root = edges[shell] + node * width,
        h = ground + root * root,
        n = 1 + refractivity(h);
      return { radius: n * (EARTH_RADIUS + h), bend: -refractivity(h, 1) / n * 2 * root * width * weights[i] };
    })
  );
  return (apparent) => {
    if (!(apparent >= 0 && apparent <= Math.PI / 2)) return NaN;
    const impact = start * Math.cos(apparent);
    return shells.reduce(
      (sum, { radius, bend }) => sum + bend * impact / Math.sqrt((radius - impact) * (radius + impact)),
      0,
    );
  };
}

/** The apparent elevation of a true one: the exact inverse of the model. NaN if the source is below the horizon. */
export function apparentElevation(trueEl: number, refraction: Refraction): number {
  const excess = (apparent: number): number => apparent - refraction(apparent) - trueEl, low = Math.max(0, trueEl);
  if (!(trueEl <= Math.PI / 2 && excess(low) <= 0)) return NaN;
  const high = Math.min(Math.PI / 2, low + 2 * refraction(low));
  return excess(high) <= 0 ? high : findRoot(excess, low, high, 1e-15);
}
