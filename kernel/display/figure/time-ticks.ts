import { type Range, type Tick, ticksOf } from "./scale.ts";

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
const MONTH = 30.44 * DAY;
const CLOCK_STEPS = [
  ...[1, 2, 5, 10, 15, 30].flatMap((count) => [count, count * MINUTE]),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 7, 14].map((count) => count * DAY),
].sort((a, b) => a - b);

/** Ticks on round clock readings. The date stands under the first, and wherever it changes. */
export function timeTicks([low, high]: Range, count: number): Tick[] {
  const rough = (high - low) / count;
  if (!(Math.max(-low, high) < 2e11)) return ticksOf({ domain: [low, high] }, count);
  if (rough > 18 * DAY) return monthTicks(low, high, rough / MONTH);
  const step = rough < 0.7 ? 10 ** Math.ceil(Math.log10(rough / 2)) : CLOCK_STEPS.find((each) => rough < each * 1.35)!;
  const decimals = Math.min(Math.max(0, -Math.round(Math.log10(step))), 6);
  const first = Math.ceil(low / step);
  let shownDate = "";
  return Array.from({ length: Math.min(Math.floor(high / step) - first + 1, 50) }, (_, index) => {
    const value = (first + index) * step;
    const [whole, fraction] = [Math.floor(value + step / 1000), (value + step / 1000) % 1];
    const [date, clock] = new Date(whole * 1000).toISOString().split("T");
    if (step >= DAY) return { value, label: date };
    const time = clock.slice(0, step >= MINUTE ? 5 : 8) +
      (decimals ? Math.abs(fraction).toFixed(decimals).slice(1) : "");
    const label = date === shownDate ? time : `${time}\n${date}`;
    shownDate = date;
    return { value, label };
  });
}

function monthTicks(low: number, high: number, roughMonths: number): Tick[] {
  const months = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600].find((each) => roughMonths < each * 1.35) ?? 12_000;
  const ticks: Tick[] = [];
  for (let month = Math.floor(new Date(low * 1000).getUTCFullYear() * 12 / months) * months;; month += months) {
    const date = new Date(new Date(0).setUTCFullYear(0, month, 1));
    const value = date.getTime() / 1000;
    if (!(value <= high)) return ticks;
    if (value >= low) ticks.push({ value, label: date.toISOString().slice(0, months >= 12 ? 4 : 7) });
  }
}
