/** 360°, in radians. */
export const TURN = 2 * Math.PI;
/** 1°, in radians. */
export const DEGREE = Math.PI / 180;
/** 1″, in radians. */
export const ARCSECOND = DEGREE / 3600;

/** The same direction in (−π, π]. */
export function wrapSigned(angle: number): number {
  if (angle > -Math.PI && angle <= Math.PI) return angle;
  const wrapped = angle - TURN * Math.round(angle / TURN);
  return wrapped <= -Math.PI ? wrapped + TURN : wrapped;
}

/** The same direction in [0, 2π). */
export function wrapPositive(angle: number): number {
  const wrapped = angle - TURN * Math.floor(angle / TURN);
  return wrapped === TURN ? 0 : wrapped;
}
