/** c₀ + c₁x + c₂x² + …, by Horner's rule. */
export function polynomial(coefficients: ArrayLike<number>, x: number): number {
  let sum = 0;
  for (let power = coefficients.length - 1; power >= 0; power--) sum = sum * x + coefficients[power];
  return sum;
}
