/**
 * A zero of `f` between two points at which its signs differ, to within `tolerance` or to rounding. Chandrupatla's
 * method (1997): inverse quadratic interpolation where that is safe, and bisection elsewhere.
 */
export function findRoot(f: (x: number) => number, from: number, to: number, tolerance = 0): number {
  let a = to, fa = f(a), b = from, fb = f(b), c = a, fc = fa, fraction = 0.5;
  if (fa === 0 || fb === 0) return fb === 0 ? b : a;
  for (;;) {
    const x = a + fraction * (b - a), fx = f(x);
    if (Number.isNaN(fx)) return NaN;
    if (Math.sign(fx) === Math.sign(fa)) [c, fc] = [a, fa];
    else [c, fc, b, fb] = [b, fb, a, fa];
    [a, fa] = [x, fx];

    const best = Math.abs(fa) < Math.abs(fb) ? a : b;
    const least = (Number.EPSILON * Math.abs(best) + tolerance / 2 + Number.MIN_VALUE) / Math.abs(b - a);
    if (fa === 0 || !(least < 0.5)) return best;
    const xi = (a - b) / (c - b), phi = (fa - fb) / (fc - fb);
    fraction = phi * phi < xi && (1 - phi) ** 2 < 1 - xi
      ? fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
      : 0.5;
    fraction = Math.min(1 - least, Math.max(least, fraction));
  }
}

/** Where `f`, which has one peak between two points, is greatest, to within `tolerance`. A golden-section search. */
export function findPeak(f: (x: number) => number, from: number, to: number, tolerance: number): number {
  const golden = (Math.sqrt(5) - 1) / 2;
  let left = to - golden * (to - from), right = from + golden * (to - from), fLeft = f(left), fRight = f(right);
  while (to - from > tolerance && left < right) {
    if (fLeft > fRight) {
      [to, right, fRight] = [right, left, fLeft];
      fLeft = f(left = to - golden * (to - from));
    } else {
      [from, left, fLeft] = [left, right, fRight];
      fRight = f(right = from + golden * (to - from));
    }
  }
  return (from + to) / 2;
}
