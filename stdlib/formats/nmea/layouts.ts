// The NMEA 0183 sentences that are understood. The decoder and the encoder both work from these declarations.
import { DEGREE } from "../../math/angle.ts";

export type NmeaUnit = "s" | "m" | "m/s" | "rad";

/**
 * - `number`, `letter`, `hex` and `letters` (up to seven capitals) take one field;
 * - `time` is hhmmss.ss, kept as seconds of the day; `date` is ddmmyy, kept as days from 1970-01-01;
 * - `degrees` is dddmm.mm and `signed` a number, each followed by a field whose letter gives the sign.
 */
export type FieldKind = "number" | "letter" | "letters" | "hex" | "time" | "date" | "degrees" | "signed";

export interface Field {
  readonly name: string;
  readonly kind: FieldKind;
  readonly unit?: NmeaUnit;
  /** The SI value of 1 as it is written. */
  readonly scale: number;
  /** The range as it is written. */
  readonly least: number;
  readonly most: number;
  /** The positive and negative letter of `degrees` and `signed`; for a number, the fixed letter that follows it. */
  readonly letters: string;
  /** How it is written: digits before the point, and at most this many after. */
  readonly digits: number;
  readonly decimals: number;
}

export interface Layout {
  readonly fields: readonly Field[];
  /** The fewest comma-separated fields that a whole sentence has; later editions add more. */
  readonly fewest: number;
  /** Satellites, which stand before `fields[at]` and become rows of their own. */
  readonly group?: {
    readonly at: number;
    readonly fields: readonly Field[];
    /** How many a sentence can hold, and whether it always has places for that many. */
    readonly most: number;
    readonly padded: boolean;
  };
}

const KNOT = 1852 / 3600;

/** Every field is made by this one literal, so that the decoder's loop sees a single shape. */
function field(name: string, kind: FieldKind, details: Partial<Field> = {}): Field {
  const { unit, scale = 1, least = -Infinity, most = Infinity, letters = "", digits = 1, decimals = 0 } = details;
  return { name, kind, unit, scale, least, most, letters, digits, decimals };
}

const letter = (name: string): Field => field(name, "letter");
const whole = (name: string, digits = 1, least = 0, most = Infinity): Field =>
  field(name, "number", { digits, least, most });
const dilution = (name: string): Field => field(name, "number", { least: 0, decimals: 2 });
const metres = (name: string, letters = ""): Field => field(name, "number", { unit: "m", decimals: 4, letters });
const bearing = (name: string, letters = ""): Field =>
  field(name, "number", { unit: "rad", scale: DEGREE, least: 0, most: 360, decimals: 3, letters });
const speed = (name: string, scale: number, letters = ""): Field =>
  field(name, "number", { unit: "m/s", scale, least: 0, decimals: 3, letters });

const TIME = field("time", "time", { unit: "s" });
const POSITION = [
  field("lat", "degrees", { unit: "rad", scale: DEGREE, least: -90, most: 90, letters: "NS", digits: 2 }),
  field("lon", "degrees", { unit: "rad", scale: DEGREE, least: -180, most: 180, letters: "EW", digits: 3 }),
];
const CORRECTIONS = [field("age", "number", { unit: "s", least: 0, decimals: 1 }), whole("station", 4)];
const PRN = whole("prn", 2);

/** The fields of each sentence that is decoded, in their order. */
export const NMEA_LAYOUTS = {
  gga: {
    fewest: 14,
    fields: [
      TIME,
      ...POSITION,
      whole("quality", 1, 0, 9),
      whole("satellites", 2),
      dilution("hdop"),
      metres("msl", "M"),
      metres("separation", "M"),
      ...CORRECTIONS,
    ],
  },
  rmc: {
    fewest: 11,
    fields: [
      TIME,
      letter("status"),
      ...POSITION,
      speed("speed", KNOT),
      bearing("course"),
      field("date", "date"),
      field("variation", "signed", { unit: "rad", scale: DEGREE, least: -180, most: 180, letters: "EW", decimals: 3 }),
      letter("mode"),
      letter("nav_status"),
    ],
  },
  gll: { fewest: 4, fields: [...POSITION, TIME, letter("status"), letter("mode")] },
  gsa: {
    fewest: 17,
    fields: [
      letter("selection"),
      whole("fix", 1, 0, 3),
      dilution("pdop"),
      dilution("hdop"),
      dilution("vdop"),
      field("system", "hex"),
    ],
    group: { at: 2, fields: [PRN], most: 12, padded: true },
  },
  gsv: {
    fewest: 3,
    fields: [whole("parts"), whole("part"), whole("in_view", 2), field("signal", "hex")],
    group: {
      at: 3,
      fields: [
        PRN,
        field("el", "number", { unit: "rad", scale: DEGREE, least: -90, most: 90, digits: 2 }),
        field("az", "number", { ...bearing("az"), digits: 3, decimals: 0 }),
        whole("cn0", 2),
      ],
      most: 4,
      padded: false,
    },
  },
  gst: {
    fewest: 8,
    fields: [
      TIME,
      metres("rms"),
      metres("sigma_major"),
      metres("sigma_minor"),
      field("orientation", "number", { ...bearing("orientation"), least: -180 }),
      metres("sigma_north"),
      metres("sigma_east"),
      metres("sigma_up"),
    ],
  },
  vtg: {
    fewest: 8,
    fields: [
      bearing("course", "T"),
      bearing("magnetic_course", "M"),
      speed("speed", KNOT, "N"),
      speed("metric_speed", 1 / 3.6, "K"),
      letter("mode"),
    ],
  },
  zda: {
    fewest: 6,
    fields: [
      TIME,
      whole("day", 2, 1, 31),
      whole("month", 2, 1, 12),
      whole("year", 4, 1970, 9999),
      whole("zone_hours", 2, -14, 14),
      whole("zone_minutes", 2, -59, 59),
    ],
  },
  gns: {
    fewest: 12,
    fields: [
      TIME,
      ...POSITION,
      field("mode", "letters"),
      whole("satellites", 2),
      dilution("hdop"),
      metres("msl"),
      metres("separation"),
      ...CORRECTIONS,
      letter("nav_status"),
    ],
  },
  hdt: { fewest: 2, fields: [bearing("heading", "T")] },
} as const satisfies Record<string, Layout>;

export type SentenceType = keyof typeof NMEA_LAYOUTS;
/** The sentences that are decoded, in lower case. */
export const SENTENCE_TYPES = Object.keys(NMEA_LAYOUTS) as SentenceType[];

/** Whether a field holds letters, not a number. */
export function isText({ kind }: Field): boolean {
  return kind === "letter" || kind === "letters";
}
