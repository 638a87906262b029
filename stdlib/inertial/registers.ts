// Values that are overwritten in place, so that a loop over millions of rows allocates nothing.
import type { Mat3 } from "../math/matrix3.ts";
import type { Quat } from "../math/quaternion.ts";
import type { Vec3 } from "../math/vector.ts";

/** cos(θ/2) from θ². Below 0.03 rad the series is exact to rounding, and much quicker. */
export function halfCosine(square: number): number {
  if (square > 1e-3) return Math.cos(Math.sqrt(square) / 2);
  return 1 - square * (1 / 8 - square * (1 / 384 - square * (1 / 46080)));
}

/** sin(θ/2) / θ from θ², likewise. */
export function halfSinc(square: number): number {
  if (square > 1e-3) return Math.sin(Math.sqrt(square) / 2) / Math.sqrt(square);
  return 1 / 2 - square * (1 / 48 - square * (1 / 3840 - square * (1 / 645120)));
}

export class Vector {
  x = 0;
  y = 0;
  z = 0;

  set(x: number, y: number, z: number): void {
    this.x = x;
    this.y = y;
    this.z = z;
  }

  copy(other: Vector): void {
    this.x = other.x;
    this.y = other.y;
    this.z = other.z;
  }

  get value(): Vec3 {
    return [this.x, this.y, this.z];
  }
}

export class Quaternion {
  w = 1;
  x = 0;
  y = 0;
  z = 0;

  get value(): Quat {
    return [this.w, this.x, this.y, this.z];
  }

  setRotationVector({ x, y, z }: Vector): void {
    const square = x * x + y * y + z * z, k = halfSinc(square);
    this.w = halfCosine(square);
    this.x = k * x;
    this.y = k * y;
    this.z = k * z;
  }

  /** Either factor may be this quaternion. */
  setProduct(a: Quaternion, b: Quaternion): void {
    const { w: aw, x: ax, y: ay, z: az } = a, { w: bw, x: bx, y: by, z: bz } = b;
    this.w = aw * bw - ax * bx - ay * by - az * bz;
    this.x = aw * bx + ax * bw + ay * bz - az * by;
    this.y = aw * by - ax * bz + ay * bw + az * bx;
    this.z = aw * bz + ax * by - ay * bx + az * bw;
  }

  private normalize(): void {
    const k = 1 / Math.sqrt(this.w * this.w + this.x * this.x + this.y * this.y + this.z * this.z);
    this.w *= k;
    this.x *= k;
    this.y *= k;
    this.z *= k;
  }

  /**
   * The rotation nearest to the matrix: the leading eigenvector of the symmetric k, which for a true rotation is 4qqᵀ
   * (Bar-Itzhack, 2000). Shepperd's method takes one column of k, and on a matrix that has drifted by ε is off by
   * about ε. Two more products with k leave about ε³.
   */
  setMatrix({ xx, xy, xz, yx, yy, yz, zx, zy, zz }: Matrix): void {
    const trace = xx + yy + zz;
    const kww = 1 + trace, kxx = 1 + 2 * xx - trace, kyy = 1 + 2 * yy - trace, kzz = 1 + 2 * zz - trace;
    const kwx = zy - yz, kwy = xz - zx, kwz = yx - xy, kxy = xy + yx, kxz = xz + zx, kyz = yz + zy;
    this.w =
      this.x =
      this.y =
      this.z =
        0;
    if (trace >= xx && trace >= yy && trace >= zz) this.w = 1;
    else if (xx >= yy && xx >= zz) this.x = 1;
    else if (yy >= zz) this.y = 1;
    else this.z = 1;
    for (let pass = 0; pass < 3; pass++) {
      const { w, x, y, z } = this;
      this.w = kww * w + kwx * x + kwy * y + kwz * z;
      this.x = kwx * w + kxx * x + kxy * y + kxz * z;
      this.y = kwy * w + kxy * x + kyy * y + kyz * z;
      this.z = kwz * w + kxz * x + kyz * y + kzz * z;
    }
    this.normalize();
  }
}

/** Elements are named by row, then column. */
export class Matrix {
  xx = 1;
  xy = 0;
  xz = 0;
  yx = 0;
  yy = 1;
  yz = 0;
  zx = 0;
  zy = 0;
  zz = 1;

  get value(): Mat3 {
    return [this.xx, this.xy, this.xz, this.yx, this.yy, this.yz, this.zx, this.zy, this.zz];
  }

  setQuaternion({ w, x, y, z }: Quaternion): void {
    this.xx = w * w + x * x - y * y - z * z;
    this.xy = 2 * (x * y - w * z);
    this.xz = 2 * (x * z + w * y);
    this.yx = 2 * (x * y + w * z);
    this.yy = w * w - x * x + y * y - z * z;
    this.yz = 2 * (y * z - w * x);
    this.zx = 2 * (x * z - w * y);
    this.zy = 2 * (y * z + w * x);
    this.zz = w * w - x * x - y * y + z * z;
  }

  /** `result` may be the vector itself. */
  apply({ x, y, z }: Vector, result: Vector): void {
    result.x = this.xx * x + this.xy * y + this.xz * z;
    result.y = this.yx * x + this.yy * y + this.yz * z;
    result.z = this.zx * x + this.zy * y + this.zz * z;
  }
}

/** An angle that changes little from row to row. Its sine and cosine come from those of a nearby anchor. */
export class SlowAngle {
  angle = 0;
  sin = 0;
  cos = 1;
  private anchor = 0;
  private anchorSin = 0;
  private anchorCos = 1;

  /** Brings `sin` and `cos` up to date with `angle`, exactly to rounding. */
  refresh(): void {
    if (!(Math.abs(this.angle - this.anchor) < 1e-4)) this.moveAnchor();
    const d = this.angle - this.anchor, versine = d * d * 0.5, sine = d - d * versine * (1 / 3);
    this.sin = this.anchorSin + (this.anchorCos * sine - this.anchorSin * versine);
    this.cos = this.anchorCos - (this.anchorSin * sine + this.anchorCos * versine);
  }

  private moveAnchor(): void {
    this.anchor = this.angle;
    this.anchorSin = Math.sin(this.angle);
    this.anchorCos = Math.cos(this.angle);
  }
}
