// What an axis covers, and where its ticks go.
import type { Axis, Numbers } from "../../../dsl/library/plots/figure.ts";

export type Range = readonly [low: number, high: number];

/** An axis whose domain is settled. */
export interface Scale extends Axis {
  domain: Range;
}

export interface Tick {
  value: number;
  label: string;
}

/** Beyond this, the width of a domain would overflow. */
const LARGEST = 1e300;

function drawable(value: number, axis: Axis): boolean {
  return value < LARGEST && (axis.scale === "log" ? value > 1 / LARGEST : value > -LARGEST);
}

/** The least and greatest drawable values, if there are any. */
export function extent(series: Numbers[], axis: Axis): Range | undefined {
  let low = Infinity;
  let high = -Infinity;
  for (const values of series) {
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      if (!drawable(value, axis)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : undefined;
}

/** Fits an axis to the data, with `margin` of the data's width to spare at each end. */
export function fitScale(axis: Axis, series: Numbers[], margin: number): Scale {
  if (axis.domain && axis.domain[0] < axis.domain[1]) return { ...axis, domain: axis.domain };
  if (axis.categories) return { ...axis, domain: [-0.6, axis.categories.length - 0.4] };
  const [low, high] = extent(series, axis) ?? (axis.scale === "log" ? [1, 10] : [0, 1]);
  if (axis.scale === "log") {
    const spare = high > low * 1.001 ? 10 ** (margin * (Math.log10(high) - Math.log10(low))) : 2;
    return { ...axis, domain: [low / spare, high * spare] };
  }
  const size = Math.max(-low, high);
  const constant = high - low <= size * 1e-14;
  const spare = !constant ? (high - low) * margin : axis.scale === "time" ? 1 : size / 20 || 1;
  return { ...axis, domain: [low - spare, high + spare] };
}

/** The same centre with another width. */
export function widen(scale: Scale, width: number): Scale {
  const centre = (scale.domain[0] + scale.domain[1]) / 2;
  return { ...scale, domain: [centre - width / 2, centre + width / 2] };
}

export function span(scale: Scale): number {
  return scale.domain[1] - scale.domain[0];
}

/** Gives where a value lies along the scale: 0 at the low end, 1 at the high end, NaN if it cannot be drawn. */
export function fractionOf(scale: Scale): (value: number) => number {
  const [low, high] = scale.domain;
  if (scale.scale !== "log") return (value) => drawable(value, scale) ? (value - low) / (high - low) : NaN;
  const [start, width] = [Math.log(low), Math.log(high) - Math.log(low)];
  return (value) => drawable(value, scale) ? (Math.log(value) - start) / width : NaN;
}

/** About `count` round values. */
export function ticksOf(scale: Scale, count: number): Tick[] {
  const [low, high] = scale.domain;
  if (scale.categories) {
    const stride = Math.ceil(scale.categories.length / (4 * count));
    return scale.categories.map((label, value) => ({ value, label })).filter(({ value }) => value % stride === 0);
  }
  if (scale.scale === "log" && high / low >= 8) return logTicks(low, high, count);
  const step = roundStep((high - low) / count, scale.unit === "deg");
  const first = Math.ceil(low / step);
  const length = Math.min(Math.floor(high / step) - first + 1, 4 * count);
  const values = Array.from({ length }, (_, index) => (first + index) * step);
  return values.map((value) => ({ value, label: linearLabel(value, step, Math.max(-low, high)) }));
}

function roundStep(rough: number, degrees: boolean): number {
  if (degrees && rough > 22 && rough < 250) return [30, 45, 60, 90, 180].find((step) => rough < step * 1.3) ?? 180;
  const decade = 10 ** Math.floor(Math.log10(rough));
  return decade * ([1, 2, 5].find((factor) => rough < factor * decade * 1.5) ?? 10);
}

function linearLabel(value: number, step: number, size: number): string {
  if (value === 0) return "0";
  const lastDigit = Math.floor(Math.log10(step) + 1e-9);
  const plain = size >= 1e-3 && lastDigit < 6 && size < 1e15;
  const text = plain ? value.toFixed(Math.max(0, -lastDigit)) : (+value.toPrecision(15)).toExponential();
  return text.replace("e+", "e").replaceAll("-", "−");
}

function logTicks(low: number, high: number, count: number): Tick[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const decades = Math.log10(high) - Math.log10(low);
  const factors = decades * 2.5 <= count || decades < 2 ? [1, 2, 5] : [1];
  const stride = Math.max(1, Math.round(decades / count));
  const ticks: Tick[] = [];
  for (let power = Math.ceil(first / stride) * stride; power <= last; power += stride) {
    for (const factor of factors) {
      const value = Number(`${factor}e${power}`);
      const label = first >= -4 && last <= 6 ? String(value) : `${factor}e${power}`.replace("-", "−");
      if (value >= low && value <= high) ticks.push({ value, label });
    }
  }
  return ticks;
}

/** "height [m]" */
export function axisTitle(axis: Axis): string {
  return [axis.label, axis.unit && `[${axis.unit}]`].filter(Boolean).join(" ");
}

/** One value in words, to about a ten-thousandth of the scale. */
export function valueLabel(value: number, scale: Scale): string {
  if (scale.categories) return scale.categories[Math.round(value)] ?? "";
  const unit = scale.unit ? ` ${scale.unit}` : "";
  if (scale.scale === "time") return (new Date(value * 1000).toJSON() ?? "").replace(/(\.000)?Z/, "") + unit;
  const digits = 4 + (scale.scale === "log" ? 0 : Math.ceil(Math.log10(Math.abs(value) / span(scale))));
  return (digits > 0 ? +value.toPrecision(Math.min(digits, 16)) : 0) + unit;
}
