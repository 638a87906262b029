import { InputError } from "../../stdlib/errors.ts";
import type { Monitor } from "../../stdlib/monitor.ts";
import { Problem } from "../types/problem.ts";
import { isNumeric, isRecord, type NumericType, type Type, widthOf } from "../types/type.ts";
import { build, numbers, type Raw } from "./build.ts";
import { commonRows } from "./rows.ts";
import type { Numbers, Value } from "./value.ts";

/**
 * Works out one row. Each argument is a number if its row is one number, else an array that is reused for the next row:
 * a `Vec3`, `Quat`, `Mat3` or `Instant`. It gives a number or an array; for a record, its fields' numbers in order.
 */
export type RowKernel = (...row: never[]) => number | boolean | ArrayLike<number>;

/** What `mapRows` needs of a call. */
export interface RowContext {
  readonly type: Type;
  readonly monitor: Monitor;
}

const ROWS_BETWEEN_REPORTS = 1 << 14;

/** The width of each array that a result of this type is stored in. */
function widthsOf(type: Type): number[] {
  return isRecord(type) ? [...type.fields.values()].flatMap(widthsOf) : [widthOf(type as NumericType)];
}

/**
 * Applies a kernel to every row, repeating single values beside series. A row with a missing input is missing, and the
 * kernel never sees it. An `InputError` from the kernel gets its row.
 */
export function mapRows({ type, monitor }: RowContext, inputs: readonly Numbers[], kernel: RowKernel): Value {
  const rows = commonRows(inputs), widths = widthsOf(type);
  const out = widths.map((width) => new Float64Array(rows * width));
  const loop = loopFor(inputs.map((input) => widthOf(input.type)), widths, kernel);
  const data = inputs.map((input) => input.data);
  const steps = inputs.map((input) => input.type.series ? 1 : 0);
  const cursor = { row: 0 };
  try {
    for (let start = 0; start < rows; start += ROWS_BETWEEN_REPORTS) {
      if (start > 0) monitor.progress(start, rows);
      loop(kernel, data, steps, out, start, Math.min(rows, start + ROWS_BETWEEN_REPORTS), cursor);
    }
  } catch (error) {
    if (!(error instanceof InputError) || !type.series || error.row !== undefined) throw error;
    const details = error instanceof Problem ? error.details : { hint: error.hint };
    throw new Problem(error.message, { ...details, row: cursor.row });
  }
  return isNumeric(type) ? numbers(type, out[0]) : build(type, asFields(type, out));
}

/** One component of every row. */
export function strided(data: Float64Array, stride: number, offset: number, width = 1): Float64Array {
  if (stride === width) return data;
  const rows = data.length / stride, out = new Float64Array(rows * width);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < width; k++) out[row * width + k] = data[row * stride + offset + k];
  }
  return out;
}

/** Hands out the arrays to a record's fields, in order. */
function asFields(type: Type, arrays: Float64Array[]): Raw {
  if (!isRecord(type)) return arrays.shift()!;
  return Object.fromEntries([...type.fields].map(([name, field]) => [name, asFields(field, arrays)]));
}

type Loop = (
  kernel: RowKernel,
  data: Float64Array[],
  steps: number[],
  out: Float64Array[],
  start: number,
  end: number,
  cursor: { row: number },
) => void;

const loops = new Map<string, Loop>();
const kernelTexts = new WeakMap<RowKernel, string>();

/**
 * A loop written out for these widths. Each kernel gets a copy of its own, so that the engine sees one callee there and
 * inlines it: that is what removes the arrays and makes a row cost what it would in a hand-written loop.
 */
function loopFor(widths: number[], outWidths: number[], kernel: RowKernel): Loop {
  if (!kernelTexts.has(kernel)) kernelTexts.set(kernel, String(kernel));
  const key = `${widths}>${outWidths} ${kernelTexts.get(kernel)}`;
  if (!loops.has(key)) {
    const source = `// ${loops.size}\n${loopSource(widths, outWidths)}`;
    loops.set(key, new Function("kernel", "data", "steps", "out", "start", "end", "cursor", source) as Loop);
  }
  return loops.get(key)!;
}

function loopSource(widths: number[], outWidths: number[]): string {
  const setUp = widths.map((width, i) =>
    `const d${i} = data[${i}], s${i} = steps[${i}] * ${width}` +
    (width === 1 ? ";" : `, a${i} = Array.from({ length: ${width} }, () => NaN);`)
  );
  const load = widths.map((width, i) =>
    width === 1
      ? `const a${i} = d${i}[row * s${i}]; if (a${i} !== a${i}) missing = true;`
      : `for (let k = 0; k < ${width}; k++) { const x = a${i}[k] = d${i}[row * s${i} + k]; if (x !== x) missing = true; }`
  );
  const storing = (element: (index: string) => string): string =>
    outWidths.map((width, i) => {
      const offset = outWidths.slice(0, i).reduce((sum, each) => sum + each, 0);
      return `for (let k = 0; k < ${width}; k++) o${i}[row * ${width} + k] = ${element(`${offset} + k`)};`;
    }).join(" ");
  const store = String(outWidths) === "1"
    ? `o0[row] = typeof result === "object" ? result[0] : +result;`
    : storing((index) => `result[${index}]`);
  return `${[...setUp, ...outWidths.map((_, i) => `const o${i} = out[${i}];`)].join("\n")}
    for (let row = start; row < end; row++) {
      let missing = false;
      ${load.join("\n")}
      if (missing) { ${storing(() => "NaN")} continue; }
      cursor.row = row;
      const result = kernel(${widths.map((_, i) => `a${i}`).join(", ")});
      ${store}
    }`;
}
