// Broadcast orbits and clocks, by each system's interface document. Positions are of the antenna's phase centre, on the
// Earth-fixed axes of the moment asked for. The systems' own frames agree with WGS 84 to a few centimetres.
import { SPEED_OF_LIGHT } from "../earth/ellipsoid.ts";
import { DEGREE } from "../math/angle.ts";
import type { Ephemeris } from "./ephemeris.ts";
import { BEIDOU_LAG, modulo, WEEK } from "./gps-time.ts";
import { isBeidouGeostationary } from "./signals.ts";

/** Metres and seconds. `clock` is satellite time less system time, with relativity and without group delay. */
export class SatelliteState {
  x = NaN;
  y = NaN;
  z = NaN;
  vx = NaN;
  vy = NaN;
  vz = NaN;
  clock = NaN;
  drift = NaN;
}

/** The constants that the control segments fit with; they differ from WGS 84's, and from each other's. */
export const GPS_GM = 3.986005e14;
export const GPS_EARTH_RATE = 7.2921151467e-5;
const GPS = { gm: GPS_GM, earthRate: GPS_EARTH_RATE, lag: 0 };
const GALILEO = { gm: 3.986004418e14, earthRate: GPS_EARTH_RATE, lag: 0 };
const BEIDOU = { gm: 3.986004418e14, earthRate: 7.292115e-5, lag: BEIDOU_LAG };
const GLONASS = { gm: 3.9860044e14, earthRate: 7.292115e-5, radius: 6378136, j2: 1.0826257e-3 };

/** The state `elapsed` seconds after the set's `toe`. Whether the set may be used then is not looked at. */
export function stateFromSet(set: Ephemeris, elapsed: number, out = new SatelliteState()): SatelliteState {
  out.clock = clockPolynomial(set, elapsed);
  out.drift = set.af1 + 2 * set.af2 * (elapsed + (set.toe - set.toc));
  if (set.message === "fdma") integrateGlonass(set, elapsed, out);
  else if (set.message === "sbas") extrapolateSbas(set, elapsed, out);
  else evaluateElements(set, elapsed, out);
  return out;
}

/** The clock offset without its relativistic term, which is enough to find the time of transmission. */
export function clockPolynomial(set: Ephemeris, elapsed: number): number {
  const sinceToc = elapsed + (set.toe - set.toc);
  return set.af0 + (set.af1 + set.af2 * sinceToc) * sinceToc;
}

function eccentricAnomaly(mean: number, e: number): number {
  let anomaly = mean + e * Math.sin(mean);
  for (let round = 0; round < 20; round++) {
    const step = (anomaly - e * Math.sin(anomaly) - mean) / (1 - e * Math.cos(anomaly));
    anomaly -= step;
    // Newton's method leaves an error of about e·step²/2.
    if (Math.abs(step) < 1e-7) break;
  }
  return anomaly;
}

/** IS-GPS-200, tables 20-IV and 30-II, with each line's time derivative beside it. */
function evaluateElements(set: Ephemeris, tk: number, out: SatelliteState): void {
  const { gm, earthRate, lag } = set.sat[0] === "E" ? GALILEO : set.sat[0] === "C" ? BEIDOU : GPS;
  const { e } = set, a0 = set.sqrt_a * set.sqrt_a, a = a0 + set.a_dot * tk;
  const motion = Math.sqrt(gm / (a0 * a0 * a0)) + set.delta_n;
  const anomaly = eccentricAnomaly(set.m0 + (motion + set.delta_n_dot * tk / 2) * tk, e);
  const sinE = Math.sin(anomaly), cosE = Math.cos(anomaly), shrink = 1 - e * cosE, root = Math.sqrt(1 - e * e);
  const anomalyRate = (motion + set.delta_n_dot * tk) / shrink;

  const phi = Math.atan2(root * sinE, cosE - e) + set.omega, phiRate = anomalyRate * root / shrink;
  const sin2 = Math.sin(2 * phi), cos2 = Math.cos(2 * phi);
  const u = phi + set.cus * sin2 + set.cuc * cos2, uRate = phiRate * (1 + 2 * (set.cus * cos2 - set.cuc * sin2));
  const r = a * shrink + set.crs * sin2 + set.crc * cos2;
  const rRate = set.a_dot * shrink + a * e * sinE * anomalyRate + 2 * phiRate * (set.crs * cos2 - set.crc * sin2);
  const i = set.i0 + set.idot * tk + set.cis * sin2 + set.cic * cos2;
  const iRate = set.idot + 2 * phiRate * (set.cis * cos2 - set.cic * sin2);

  const geostationary = isBeidouGeostationary(set.sat);
  const nodeRate = geostationary ? set.omega_dot : set.omega_dot - earthRate;
  const node = set.omega0 + nodeRate * tk - earthRate * modulo(set.toe - lag, WEEK);

  const sinU = Math.sin(u), cosU = Math.cos(u), sinI = Math.sin(i), cosI = Math.cos(i);
  const sinNode = Math.sin(node), cosNode = Math.cos(node);
  const along = r * cosU, across = r * sinU;
  const alongRate = rRate * cosU - across * uRate, acrossRate = rRate * sinU + along * uRate;
  const level = across * cosI, levelRate = acrossRate * cosI - across * sinI * iRate;
  out.x = along * cosNode - level * sinNode;
  out.y = along * sinNode + level * cosNode;
  out.z = across * sinI;
  out.vx = alongRate * cosNode - levelRate * sinNode - nodeRate * out.y;
  out.vy = alongRate * sinNode + levelRate * cosNode + nodeRate * out.x;
  out.vz = acrossRate * sinI + level * iRate;
  if (geostationary) untiltGeostationary(out, earthRate, tk);

  const relativity = -2 * Math.sqrt(gm) / SPEED_OF_LIGHT ** 2 * e * set.sqrt_a;
  out.clock += relativity * sinE;
  out.drift += relativity * cosE * anomalyRate;
}

const SIN_TILT = Math.sin(5 * DEGREE), COS_TILT = Math.cos(5 * DEGREE);

/** BeiDou fits its geostationary orbits on non-rotating axes tilted by 5°, where their nodes are well defined. */
function untiltGeostationary(state: SatelliteState, earthRate: number, tk: number): void {
  const { x, vx } = state, sin = Math.sin(earthRate * tk), cos = Math.cos(earthRate * tk);
  const y = COS_TILT * state.y - SIN_TILT * state.z, vy = COS_TILT * state.vy - SIN_TILT * state.vz;
  state.z = SIN_TILT * state.y + COS_TILT * state.z;
  state.vz = SIN_TILT * state.vy + COS_TILT * state.vz;
  state.x = cos * x + sin * y;
  state.y = cos * y - sin * x;
  state.vx = cos * vx + sin * vy + earthRate * state.y;
  state.vy = cos * vy - sin * vx - earthRate * state.x;
}

function extrapolateSbas(set: Ephemeris, t: number, out: SatelliteState): void {
  out.x = set.x + (set.vx + set.ax * t / 2) * t;
  out.y = set.y + (set.vy + set.ay * t / 2) * t;
  out.z = set.z + (set.vz + set.az * t / 2) * t;
  out.vx = set.vx + set.ax * t;
  out.vy = set.vy + set.ay * t;
  out.vz = set.vz + set.az * t;
}

/** In seconds. Over half an hour the integration error stays under a centimetre. */
const GLONASS_STEP = 90;
const [now, trial, k1, k2, k3, k4] = Array.from({ length: 6 }, () => new Float64Array(6));

/** Runge-Kutta on the Earth-fixed equations of motion of the GLONASS interface document, A.3.1.2. */
function integrateGlonass(set: Ephemeris, elapsed: number, out: SatelliteState): void {
  now[0] = set.x, now[1] = set.y, now[2] = set.z, now[3] = set.vx, now[4] = set.vy, now[5] = set.vz;
  const steps = Math.ceil(Math.abs(elapsed) / GLONASS_STEP), h = elapsed / steps;
  for (let step = 0; step < steps; step++) {
    glonassRates(set, now, k1);
    for (let i = 0; i < 6; i++) trial[i] = now[i] + k1[i] * h / 2;
    glonassRates(set, trial, k2);
    for (let i = 0; i < 6; i++) trial[i] = now[i] + k2[i] * h / 2;
    glonassRates(set, trial, k3);
    for (let i = 0; i < 6; i++) trial[i] = now[i] + k3[i] * h;
    glonassRates(set, trial, k4);
    for (let i = 0; i < 6; i++) now[i] += (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]) * h / 6;
  }
  out.x = now[0], out.y = now[1], out.z = now[2], out.vx = now[3], out.vy = now[4], out.vz = now[5];
}

function glonassRates(set: Ephemeris, state: Float64Array, rates: Float64Array): void {
  const { gm, earthRate, radius, j2 } = GLONASS;
  const x = state[0], y = state[1], z = state[2], r2 = x * x + y * y + z * z;
  const central = gm / (r2 * Math.sqrt(r2)), oblate = 1.5 * j2 * central * radius * radius / r2;
  const pull = -central - oblate * (1 - 5 * z * z / r2);
  rates[0] = state[3];
  rates[1] = state[4];
  rates[2] = state[5];
  rates[3] = (pull + earthRate * earthRate) * x + 2 * earthRate * state[4] + set.ax;
  rates[4] = (pull + earthRate * earthRate) * y - 2 * earthRate * state[3] + set.ay;
  rates[5] = (pull - 2 * oblate) * z + set.az;
}
