import { readFileSync } from "node:fs";

/** The rows of a plain CSV file of numbers, without its header. */
export function numericRows(path: string): number[][] {
  return readFileSync(path, "utf8").trim().split("\n").slice(1).map((line) => line.split(",").map(Number));
}
