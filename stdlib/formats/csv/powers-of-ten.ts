// Powers of ten as sums of two doubles, good to 32 digits: enough to convert between binary and decimal exactly.

/** The tables run from 10^-MAX_POWER, at index 0, to 10^MAX_POWER. */
export const MAX_POWER = 80;

export const POWER_HIGH = Float64Array.from({ length: 2 * MAX_POWER + 1 }, (_, i) => Number(`1e${i - MAX_POWER}`));

export const POWER_LOW = POWER_HIGH.map((high, index) => {
  const [power, shift] = [BigInt(index - MAX_POWER), 512n];
  const exact = power < 0n ? (1n << shift) / 10n ** -power : 10n ** power << shift;
  return Number(exact - BigInt(high * 2 ** Number(shift))) / 2 ** Number(shift);
});

/** What rounding took from `product`, the double nearest a × b. Dekker (1971). */
export function productError(a: number, b: number, product: number): number {
  const aSplit = 134217729 * a, aHigh = aSplit - (aSplit - a), aLow = a - aHigh;
  const bSplit = 134217729 * b, bHigh = bSplit - (bSplit - b), bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
