// The default mechanization as one loop on local variables, which is much quicker than a navigator's four steps.
// It is the arithmetic of increments.ts, precise.ts and earth-terms.ts, and a test holds it to them.
import { EARTH_RATE, WGS84 } from "../earth/ellipsoid.ts";
import { gravityDown, gravityNorth } from "../earth/gravity.ts";
import { type Imu, intervalOf } from "./imu.ts";
import { HistoryWeights } from "./increments.ts";
import { type Mechanization, type Navigator, POLAR_LIMIT } from "./navigator.ts";
import { preciseMechanization } from "./precise.ts";
import { halfCosine, halfSinc } from "./registers.ts";
import type { Trajectory } from "./trajectory.ts";

const { a: A, e2: E2 } = WGS84;

export function isDefault(mechanization: Mechanization): boolean {
  return Object.entries(preciseMechanization("ned")).every(([name, usual]) => {
    const given = mechanization[name as keyof Mechanization];
    return typeof given === "object" ? given.run === usual.run : given === usual;
  });
}

/**
 * Navigates the rows from `from` up to `to` into `path`, and leaves the navigator at the last one that it did, whose
 * number it gives. It stops early at a row that nears a pole or is not a number.
 */
export function runDefaultLoop(navigator: Navigator, imu: Imu, path: Trajectory, from: number, to: number): number {
  const { pos, vel, att } = path, { old, acceleration, middle, lat: latitude, lon: longitude } = navigator;
  const { t, gyro, accel } = imu, holdsRates = imu.kind === "rates", midLatitude = middle.lat;
  const weights = new HistoryWeights();
  weights.dt = intervalOf(t, from - 1), weights.dt1 = from > 1 ? intervalOf(t, from - 2) : 0;
  let { lat, lon, h } = old, { x: vn, y: ve, z: vd } = old.v, { w: qw, x: qx, y: qy, z: qz } = old.q;
  let { x: an, y: ae, z: ad } = acceleration, latPerMetre = middle.latPerMetre || 1 / A, row = from;
  for (;; row++) {
    const dt = t[row] - t[row - 1], half = dt * 0.5, i = 3 * row, j = 4 * row;
    weights.dt2 = weights.dt1, weights.dt1 = weights.dt, weights.dt = dt;
    weights.refresh();

    // This row's increments a and v, their weighted pasts pa and pv, and from those the turn t and the push p.
    const k = holdsRates ? dt : 1, i1 = i - 3, i2 = Math.max(0, i - 6);
    const k1 = weights.k1 * (holdsRates ? weights.dt1 : 1), k2 = weights.k2 * (holdsRates ? weights.dt2 : 1);
    const ax = k * gyro[i], ay = k * gyro[i + 1], az = k * gyro[i + 2];
    const vx = k * accel[i], vy = k * accel[i + 1], vz = k * accel[i + 2];
    const pax = k1 * gyro[i1] + k2 * gyro[i2], pvx = k1 * accel[i1] + k2 * accel[i2];
    const pay = k1 * gyro[i1 + 1] + k2 * gyro[i2 + 1], pvy = k1 * accel[i1 + 1] + k2 * accel[i2 + 1];
    const paz = k1 * gyro[i1 + 2] + k2 * gyro[i2 + 2], pvz = k1 * accel[i1 + 2] + k2 * accel[i2 + 2];
    const tx = ax + (pay * az - paz * ay), ty = ay + (paz * ax - pax * az), tz = az + (pax * ay - pay * ax);
    const hx = (ay * vz - az * vy) * 0.5, hy = (az * vx - ax * vz) * 0.5, hz = (ax * vy - ay * vx) * 0.5;
    const ux = hx * (1 / 3) - pvx, uy = hy * (1 / 3) - pvy, uz = hz * (1 / 3) - pvz;
    const px = vx + hx + (ay * uz - az * uy) + (pay * vz - paz * vy);
    const py = vy + hy + (az * ux - ax * uz) + (paz * vx - pax * vz);
    const pz = vz + hz + (ax * uy - ay * ux) + (pax * vy - pay * vx);

    // The middle of the interval, and over the whole of it the level axes' turn z and the Coriolis turn c.
    const mn = vn + an * half, me = ve + ae * half, md = vd + ad * half, mh = h - (vd + md) * 0.5 * half;
    midLatitude.angle = lat + (vn + mn) * 0.5 * half * latPerMetre;
    midLatitude.refresh();
    const { sin, cos } = midLatitude, w2 = 1 - E2 * sin * sin, w = Math.sqrt(w2);
    latPerMetre = w2 * w / (A * (1 - E2) + mh * w2 * w);
    const lonPerMetre = w / ((A + mh * w) * cos), spin = (EARTH_RATE + me * lonPerMetre) * dt;
    const zn = spin * cos, ze = -mn * latPerMetre * dt, zd = -spin * sin;
    const cn = zn + EARTH_RATE * dt * cos, cd = zd - EARTH_RATE * dt * sin;

    // The push on level axes f, and the change of velocity d.
    const sx = 2 * (qy * pz - qz * py), sy = 2 * (qz * px - qx * pz), sz = 2 * (qx * py - qy * px);
    const fn = px + qw * sx + (qy * sz - qz * sy);
    const fe = py + qw * sy + (qz * sx - qx * sz);
    const fd = pz + qw * sz + (qx * sy - qy * sx);
    const dn = fn - 0.5 * (ze * fd - zd * fe) - (ze * md - cd * me) + gravityNorth(sin, cos, mh) * dt;
    const de = fe - 0.5 * (zd * fn - zn * fd) - (cd * mn - cn * md);
    const dd = fd - 0.5 * (zn * fe - ze * fn) - (cn * me - ze * mn) + gravityDown(sin, mh) * dt;
    lat += (vn + 0.5 * dn) * dt * latPerMetre;
    lon += (ve + 0.5 * de) * dt * lonPerMetre;
    h -= (vd + 0.5 * dd) * dt;
    const perSecond = 1 / dt;
    vn += dn, ve += de, vd += dd;
    an = dn * perSecond, ae = de * perSecond, ad = dd * perSecond;

    // q ← g q b, for the body's turn b and the reverse of the level axes' turn, g.
    const turn2 = tx * tx + ty * ty + tz * tz, bw = halfCosine(turn2), bk = halfSinc(turn2);
    const bx = bk * tx, by = bk * ty, bz = bk * tz;
    const rw = qw * bw - qx * bx - qy * by - qz * bz, rx = qw * bx + qx * bw + qy * bz - qz * by;
    const ry = qw * by - qx * bz + qy * bw + qz * bx, rz = qw * bz + qx * by - qy * bx + qz * bw;
    const z2 = zn * zn + ze * ze + zd * zd, trim = 1.5 - 0.5 * (qw * qw + qx * qx + qy * qy + qz * qz);
    const gw = halfCosine(z2) * trim, gk = -halfSinc(z2) * trim, gx = gk * zn, gy = gk * ze, gz = gk * zd;
    qw = gw * rw - gx * rx - gy * ry - gz * rz, qx = gw * rx + gx * rw + gy * rz - gz * ry;
    qy = gw * ry - gx * rz + gy * rw + gz * rx, qz = gw * rz + gx * ry - gy * rx + gz * rw;

    latitude.angle = lat, longitude.angle = lon;
    latitude.refresh();
    longitude.refresh();
    const primeVertical = A / Math.sqrt(1 - E2 * latitude.sin * latitude.sin);
    pos[i] = (primeVertical + h) * latitude.cos * longitude.cos;
    pos[i + 1] = (primeVertical + h) * latitude.cos * longitude.sin;
    pos[i + 2] = (primeVertical * (1 - E2) + h) * latitude.sin;
    vel[i] = vn, vel[i + 1] = ve, vel[i + 2] = vd;
    att[j] = qw, att[j + 1] = qx, att[j + 2] = qy, att[j + 3] = qz;
    if (row + 1 === to || !(Math.abs(lat) <= POLAR_LIMIT) || !Number.isFinite(lon + h + qw)) break;
  }
  old.lat = lat, old.lon = lon, old.h = h;
  old.q.w = qw, old.q.x = qx, old.q.y = qy, old.q.z = qz;
  old.v.x = vn, old.v.y = ve, old.v.z = vd;
  acceleration.x = an, acceleration.y = ae, acceleration.z = ad;
  middle.latPerMetre = latPerMetre;
  return row;
}
