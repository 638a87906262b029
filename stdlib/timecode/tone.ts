/** Measures a sine of known frequency in a fixed number of samples by least squares, ignoring any constant offset. */
export class ToneFit {
  /** After `measure`, the window is about `sin`·sin(φ) + `cos`·cos(φ), where φ is 0 at its middle. */
  sin = 0;
  cos = 0;
  readonly #sinWeights: Float64Array;
  readonly #cosWeights: Float64Array;

  constructor(readonly length: number, samplesPerCycle: number) {
    const phases = Float64Array.from({ length }, (_, n) => 2 * Math.PI * (n - (length - 1) / 2) / samplesPerCycle);
    // About the middle the sine is odd, so it is orthogonal to both the cosine and the constant.
    this.#sinWeights = projection(phases.map(Math.sin));
    this.#cosWeights = projection(phases.map(Math.cos));
  }

  measure(samples: ArrayLike<number>, start: number): void {
    const sinWeights = this.#sinWeights;
    const cosWeights = this.#cosWeights;
    let sin = 0;
    let cos = 0;
    for (let n = 0; n < sinWeights.length; n++) {
      const sample = samples[start + n];
      sin += sinWeights[n] * sample;
      cos += cosWeights[n] * sample;
    }
    this.sin = sin;
    this.cos = cos;
  }
}

/** The weights that give the coefficient of `shape` in a signal that also has a constant term. */
function projection(shape: Float64Array): Float64Array {
  const mean = shape.reduce((sum, value) => sum + value, 0) / shape.length;
  const centred = shape.map((value) => value - mean);
  const energy = centred.reduce((sum, value) => sum + value * value, 0);
  return centred.map((value) => value / energy);
}
