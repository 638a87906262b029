import * as sums from "../../../stdlib/formats/checksums.ts";
import { guessOrList } from "../../suggest.ts";
import type { ClauseOf } from "../../syntax/decode-tree.ts";
import type { Expression } from "../../syntax/tree.ts";
import type { Surroundings } from "./layout.ts";
import { exactConstant } from "./resolve-numeric.ts";
import { refuse } from "./scope.ts";

const NAMED = new Map<string, () => sums.Checksum>([
  ["xor8", () => sums.XOR8],
  ["sum8", () => sums.byteSum(8)],
  ["sum16", () => sums.byteSum(16)],
  ["negated_sum8", () => sums.byteSum(8, true)],
  ["negated_sum16", () => sums.byteSum(16, true)],
  ["fletcher8", () => sums.FLETCHER8],
  ["fletcher16", () => sums.FLETCHER16],
  ["even_parity", () => sums.parity(false)],
  ["odd_parity", () => sums.parity(true)],
  ["crc24q", () => sums.crc(sums.CRC24Q)],
  ["crc32", () => sums.crc({ width: 32, poly: 0x04c11db7, init: 0xffffffff, reflect: true, xor: 0xffffffff })],
]);
const CRC_EXAMPLE = "crc(width: 16, poly: 0x1021, init: 0xFFFF, reflect: false, xor: 0)";
const CRC_PARAMETERS = ["width", "poly", "init", "reflect", "reflect_out", "xor"];

/** A checksum of more than 32 bits comes in parts, the most significant first. */
export function checksumOf(clause: ClauseOf<"checksum">, surroundings: Surroundings): sums.Checksum[] {
  const { method, args } = clause;
  if (method.text === "crc") return crcOf(clause, surroundings);
  const named = NAMED.get(method.text);
  if (!named) {
    const hint = method.text.startsWith("crc")
      ? `several CRCs go by that name, so give its parameters: ${CRC_EXAMPLE}`
      : guessOrList(method.text, [...NAMED.keys(), "crc"], "checksums");
    refuse(method.span, `there is no checksum \`${method.text}\``, hint);
  }
  return args ? refuse(clause.span, `\`${method.text}\` takes no parameters`) : [named()];
}

function crcOf({ args = [], span }: ClauseOf<"checksum">, surroundings: Surroundings): sums.Checksum[] {
  const given = new Map<string, Expression>();
  for (const { name, value } of args) {
    if (!name) refuse(value.span, "a CRC's parameters are given by name", CRC_EXAMPLE);
    if (given.has(name.text)) refuse(name.span, `\`${name.text}\` is given twice`);
    if (!CRC_PARAMETERS.includes(name.text)) {
      refuse(name.span, `a CRC has no \`${name.text}\``, guessOrList(name.text, CRC_PARAMETERS, "parameters"));
    }
    given.set(name.text, value);
  }
  if (!given.has("width") || !given.has("poly")) refuse(span, "a CRC needs `width:` and `poly:`", CRC_EXAMPLE);

  function whole(name: string, least: bigint, most: bigint): bigint {
    const expression = given.get(name), value = expression ? exactConstant(expression, surroundings) : 0n;
    return value >= least && value <= most
      ? value
      : refuse(expression!.span, `\`${name}\` runs from ${least} to ${most}`);
  }

  function flag(name: string): boolean | undefined {
    const expression = given.get(name);
    if (!expression) return undefined;
    if (expression.kind === "name" && ["true", "false"].includes(expression.name)) return expression.name === "true";
    refuse(expression.span, `\`${name}\` is true or false`);
  }

  const size = 1n << whole("width", 1n, 64n), width = Number(whole("width", 1n, 64n));
  // The polynomial may be written with its highest term or without.
  const poly = whole("poly", 1n, 2n * size - 1n) % size,
    init = whole("init", 0n, size - 1n),
    xor = whole("xor", 0n, size - 1n);
  const shape = { width, reflect: flag("reflect"), reflectOut: flag("reflect_out") };
  if (width <= 32) return [sums.crc({ ...shape, poly: Number(poly), init: Number(init), xor: Number(xor) })];
  const { high, low } = sums.wideCrc({ ...shape, poly, init, xor });
  return [high, low];
}
