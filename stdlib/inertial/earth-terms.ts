import { EARTH_GM, EARTH_RATE, WGS84 } from "../earth/ellipsoid.ts";
import { gravityDown, gravityNorth, NORMAL_J2 } from "../earth/gravity.ts";
import { SlowAngle, Vector } from "./registers.ts";

/** The axes that velocity and attitude are kept on. `eci` is the textbook one: equal to `ecef` at the first row. */
export type NavigationFrame = "ned" | "ecef" | "eci";

/** `simplified` is `somigliana` without its north term and the spin in its height term. A number is m/s², straight down. */
export type GravityModel = "somigliana" | "simplified" | "j2" | number;

export interface EarthModel {
  readonly frame: NavigationFrame;
  readonly gravity: GravityModel;
  /** In rad/s. */
  readonly earthRate: number;
  /** Whether level axes turn as they are carried over the Earth. */
  readonly transportRate: boolean;
}

const { a: A, b: B, e2: E2, f: F } = WGS84;

/** The ellipsoid's normal through a point, on Earth-fixed or inertial axes alike. */
export class Vertical {
  readonly up = new Vector();
  h = 0;

  /** One step of Bowring's method, written without angles so that it holds on the polar axis. Good to 1e-8 rad. */
  locate({ x, y, z }: Vector): void {
    const p2 = x * x + y * y, k = 1 / Math.sqrt(z * z + (1 - F) * (1 - F) * p2), k3 = k * k * k;
    const along = z * (1 + E2 / (1 - E2) * B * z * z * k3);
    const across = 1 - E2 * A * (1 - F) * (1 - E2) * p2 * k3;
    const unit = 1 / Math.sqrt(along * along + across * across * p2), sinLat = along * unit;
    this.up.set(across * unit * x, across * unit * y, sinLat);
    this.h = across * unit * p2 + sinLat * z - A * Math.sqrt(1 - E2 * sinLat * sinLat);
  }
}

/** What the Earth adds to the navigation equations at one place and velocity, on the navigation frame's axes. */
export class EarthTerms {
  /** Where the terms are wanted: `lat` and `h` in `ned`, otherwise `r`. */
  readonly lat = new SlowAngle();
  h = 0;
  readonly r = new Vector();
  readonly v = new Vector();

  readonly w_ie = new Vector();
  readonly w_en = new Vector();
  /** Gravity; in `eci`, gravitation. */
  readonly g = new Vector();
  /** The navigation frame's rate against inertial space. */
  readonly w_in = new Vector();
  /** The rate whose cross product with velocity is taken from the acceleration: 2 ω_ie + ω_en, and 0 in `eci`. */
  readonly coriolis = new Vector();
  /** Radians of latitude and of longitude to a metre, in `ned`. */
  latPerMetre = 0;
  lonPerMetre = 0;

  private readonly vertical = new Vertical();

  constructor(private readonly model: EarthModel) {
    const spin = model.frame === "eci" ? 0 : model.earthRate;
    this.w_ie.z = model.earthRate;
    this.w_in.z = spin;
    this.coriolis.z = 2 * spin;
  }

  evaluate(): void {
    if (this.model.frame !== "ned") return this.cartesianGravity();
    this.lat.refresh();
    const { lat: { sin, cos }, h, v, w_ie, w_en, w_in, coriolis, model } = this;
    const w2 = 1 - E2 * sin * sin, w = Math.sqrt(w2);
    const latPerMetre = w2 * w / (A * (1 - E2) + h * w2 * w), lonPerMetre = w / ((A + h * w) * cos);
    const spinNorth = model.earthRate * cos, spinDown = -model.earthRate * sin;
    const latRate = model.transportRate ? v.x * latPerMetre : 0, lonRate = model.transportRate ? v.y * lonPerMetre : 0;
    this.latPerMetre = latPerMetre;
    this.lonPerMetre = lonPerMetre;
    w_ie.set(spinNorth, 0, spinDown);
    w_en.set(lonRate * cos, -latRate, -lonRate * sin);
    w_in.set(spinNorth + lonRate * cos, -latRate, spinDown - lonRate * sin);
    coriolis.set(2 * spinNorth + lonRate * cos, -latRate, 2 * spinDown - lonRate * sin);
    if (model.gravity === "somigliana") this.g.set(gravityNorth(sin, cos, h), 0, gravityDown(sin, h));
    else this.otherLevelGravity();
  }

  private otherLevelGravity(): void {
    const { lat: { sin, cos }, h, g, model: { gravity } } = this;
    if (gravity === "simplified") g.z = gravityDown(sin, h, 0);
    else if (typeof gravity === "number") g.z = gravity;
    else {
      const primeVertical = A / Math.sqrt(1 - E2 * sin * sin);
      this.r.set((primeVertical + h) * cos, 0, (primeVertical * (1 - E2) + h) * sin);
      this.oblateGravity();
      g.set(g.z * cos - g.x * sin, 0, -g.x * cos - g.z * sin);
    }
  }

  private cartesianGravity(): void {
    const { r, g, vertical, model: { gravity, frame } } = this;
    if (gravity === "j2") return this.oblateGravity();
    vertical.locate(r);
    const { up, h } = vertical;
    const down = typeof gravity === "number"
      ? gravity
      : gravity === "simplified"
      ? gravityDown(up.z, h, 0)
      : gravityDown(up.z, h);
    // The north unit vector is (z − up sin L) / cos L, and that cosine cancels the north term's own.
    const north = gravity === "somigliana" ? gravityNorth(up.z, 1, h) : 0;
    const along = -down - north * up.z, centrifugal = frame === "eci" ? EARTH_RATE * EARTH_RATE : 0;
    g.set(along * up.x - centrifugal * r.x, along * up.y - centrifugal * r.y, along * up.z + north);
  }

  /** As `j2Gravitation`, in place, and with the centrifugal part where the frame turns. */
  private oblateGravity(): void {
    const { r: { x, y, z }, model: { frame, earthRate } } = this;
    const r2 = x * x + y * y + z * z, central = -EARTH_GM / (r2 * Math.sqrt(r2)), oblate = 1.5 * NORMAL_J2 * A * A / r2;
    const across = central * (1 + oblate * (1 - 5 * z * z / r2));
    const centrifugal = frame === "eci" ? 0 : earthRate * earthRate;
    this.g.set((across + centrifugal) * x, (across + centrifugal) * y, (across + 2 * central * oblate) * z);
  }
}
