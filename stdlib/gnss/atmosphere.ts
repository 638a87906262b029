import { SPEED_OF_LIGHT } from "../earth/ellipsoid.ts";
import { SECONDS_PER_DAY } from "../time/mod.ts";
import { type GpsSeconds, modulo } from "./gps-time.ts";

/** As broadcast: seconds, over powers of semicircles. */
export type Klobuchar = Readonly<Record<`${"alpha" | "beta"}${0 | 1 | 2 | 3}`, number>>;

/** For want of coefficients: an afternoon peak 10 ns over the night-time delay, at every latitude. */
// deno-fmt-ignore
export const TYPICAL_IONOSPHERE: Klobuchar = {
  alpha0: 1e-8, alpha1: 0, alpha2: 0, alpha3: 0, beta0: 1e5, beta1: 0, beta2: 0, beta3: 0,
};

/** The slant delay through the ionosphere over the vertical one. */
export function ionosphereObliquity(elevation: number): number {
  const low = 0.53 - elevation / Math.PI;
  return 1 + 16 * low * low * low;
}

/** The ionosphere's delay on L1 in metres, by IS-GPS-200, 20.3.3.5.2.5. It removes about half of the true delay. */
export function klobucharDelay(
  model: Klobuchar,
  t: GpsSeconds,
  lat: number,
  lon: number,
  azimuth: number,
  elevation: number,
): number {
  const earthAngle = 0.0137 / (elevation / Math.PI + 0.11) - 0.022;
  const pierceLat = Math.max(-0.416, Math.min(0.416, lat / Math.PI + earthAngle * Math.cos(azimuth)));
  const pierceLon = lon / Math.PI + earthAngle * Math.sin(azimuth) / Math.cos(Math.PI * pierceLat);
  const magnetic = pierceLat + 0.064 * Math.cos(Math.PI * (pierceLon - 1.617));
  const amplitude = model.alpha0 + magnetic * (model.alpha1 + magnetic * (model.alpha2 + magnetic * model.alpha3));
  const period = model.beta0 + magnetic * (model.beta1 + magnetic * (model.beta2 + magnetic * model.beta3));
  const x = 2 * Math.PI * (modulo(43200 * pierceLon + t, SECONDS_PER_DAY) - 50400) / Math.max(72000, period);
  const daytime = Math.abs(x) < 1.57 ? Math.max(0, amplitude) * (1 - x * x / 2 + x * x * x * x / 24) : 0;
  return SPEED_OF_LIGHT * ionosphereObliquity(elevation) * (5e-9 + daytime);
}

const RELATIVE_HUMIDITY = 0.7;
const TROPOPAUSE = 11000;

/** The neutral atmosphere's delay straight up, in metres: Saastamoinen (1972) in the standard atmosphere. */
export function zenithTroposphere(lat: number, height: number): number {
  const h = Math.max(-1000, Math.min(TROPOPAUSE, height));
  const kelvin = 288.15 - 6.5e-3 * h;
  const hectopascals = 1013.25 * (kelvin / 288.15) ** 5.2559;
  const vapour = RELATIVE_HUMIDITY * 6.108 * Math.exp((17.15 * kelvin - 4684) / (kelvin - 38.45));
  const dry = 0.0022768 * hectopascals / (1 - 0.00266 * Math.cos(2 * lat) - 2.8e-7 * h);
  const wet = 0.002277 * (1255 / kelvin + 0.05) * vapour;
  return (dry + wet) * Math.exp(-Math.max(0, height - TROPOPAUSE) / 6342);
}

/** The slant delay over the zenith one, by Black and Eisner (1984). Good down to 4° of elevation. */
export function troposphereMapping(sinElevation: number): number {
  return 1.001 / Math.sqrt(0.002001 + sinElevation * sinElevation);
}
