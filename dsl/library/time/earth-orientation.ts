import { constantEop, type EopSource, tabulatedEop } from "../../../stdlib/celestial/eop.ts";
import { looksLikeEopFile, parseEopFile } from "../../../stdlib/celestial/eop-files.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { ARCSECOND } from "../../../stdlib/math/angle.ts";
import { build } from "../../runtime/build.ts";
import { Problem } from "../../types/problem.ts";
import { BOOLEAN, instant, quantity, recordOf, type RecordType, tableOf } from "../../types/type.ts";
import type { FileFormat } from "../format.ts";
import { isAngle } from "../operators/comparison.ts";
import { Want } from "../want.ts";
import * as want from "../wants.ts";

export const WITHOUT_EOP = "has no Earth orientation data: it takes UT1 as UTC and the pole as fixed, " +
  "which is up to 0.9 s, or 420 m on the equator, from the truth";

const angles = want.scalars("arcsec").optional(), angularRates = want.scalars("arcsec/s").optional();
const POLE = ["xp", "yp"], OPTIONAL = [...POLE, "dx", "dy", "dut1_rate", "xp_rate", "yp_rate"];

/** A value left out counts as 0, so one under another name would be lost. Other columns are welcome. */
function requireKnownNames({ fields }: RecordType): void {
  const absent = OPTIONAL.filter((name) => !fields.has(name));
  const plain = (name: string): string => name.toLowerCase().replaceAll("_", "");
  for (const [name, type] of fields) {
    if (OPTIONAL.includes(name)) continue;
    const meant = absent.find((each) => plain(each) === plain(name));
    if (!meant && !(isAngle(type) && POLE.some((each) => absent.includes(each)))) continue;
    throw new Problem(`Earth orientation data have no \`${name}\``, {
      hint: meant ? `did you mean \`${meant}\`?` : "the pole's coordinates are `xp` and `yp`",
    });
  }
}

const columns = want.refine(
  want.records({
    t: want.instants.optional(),
    dut1: want.scalars("s"),
    xp: angles,
    yp: angles,
    dx: angles,
    dy: angles,
    dut1_rate: want.scalars("").optional(),
    xp_rate: angularRates,
    yp_rate: angularRates,
  }),
  (type) => {
    requireKnownNames(type);
    const needsTimes = type.series || ["dut1_rate", "xp_rate", "yp_rate"].some((name) => type.fields.has(name));
    if (!needsTimes || type.fields.has("t")) return type;
    throw new Problem("these Earth orientation values need the instants that they hold at, as `t`", {
      hint: "or take one row for all time: first(…)",
    });
  },
);

/** Values beyond these are in the wrong unit: UT1 − UTC is kept under 0.9 s, and the pole strays under 1″. */
const LIMITS = { dut1: 5, xp: 5 * ARCSECOND, yp: 5 * ARCSECOND, dx: 0.05 * ARCSECOND, dy: 0.05 * ARCSECOND };

const source = columns.map((given): EopSource => {
  for (const [name, limit] of Object.entries(LIMITS)) {
    if (given[name as keyof typeof LIMITS]?.data.some((value) => Math.abs(value) > limit)) {
      const hint = name === "dut1" ? "it is UT1 − UTC, with no leap seconds in it; check its unit" : "check its unit";
      throw new InputError(`\`${name}\` is far larger than the Earth's ever is`, { hint });
    }
  }
  const [dut1, xp, yp, dx, dy, dut1Rate, xpRate, ypRate] = [
    given.dut1,
    given.xp,
    given.yp,
    given.dx,
    given.dy,
    given.dut1_rate,
    given.xp_rate,
    given.yp_rate,
  ]
    .map((column) => column?.data);
  if (given.t && (given.whole.type.series || dut1Rate || xpRate || ypRate)) {
    return tabulatedEop({ t: given.t.data, dut1: dut1!, xp, yp, dx, dy, dut1Rate, xpRate, ypRate });
  }
  if ([dut1, xp, yp].some((column) => Number.isNaN(column?.[0]))) {
    throw new InputError("an Earth orientation value is missing");
  }
  return constantEop({ dut1: dut1![0], xp: xp?.[0], yp: yp?.[0], dx: dx?.[0] || 0, dy: dy?.[0] || 0 });
});

/** An IERS file, a table like it, or one record of values. */
export const earthOrientation = new Want({
  ...source.spec,
  description: "Earth orientation data (a table or record with dut1, xp, yp)",
  assumed: recordOf({ dut1: quantity("s") }),
  broadcasts: false,
}).named();

const EOP_TABLE = tableOf({
  t: instant("utc"),
  dut1: quantity("s"),
  xp: quantity("arcsec"),
  yp: quantity("arcsec"),
  dx: quantity("mas"),
  dy: quantity("mas"),
  lod: quantity("ms"),
  predicted: BOOLEAN,
});

export const EOP_FORMAT: FileFormat = {
  name: "IERS Earth orientation",
  recognises: (head) => looksLikeEopFile(new TextDecoder().decode(head)),
  read: (bytes) => build(EOP_TABLE, { ...parseEopFile(new TextDecoder().decode(bytes)) }),
};
