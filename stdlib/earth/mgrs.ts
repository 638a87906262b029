// The Military Grid Reference System on WGS 84, polar regions included.
import { InputError } from "../errors.ts";
import { DEGREE } from "../math/angle.ts";
import { boundaryDegrees, fromUtm, type GridPosition, toUtm, UPS_ZONE } from "./utm.ts";

const SQUARE = 100e3;
const BANDS = "CDEFGHJKLMNPQRSTUVWX";
const COLUMNS = ["ABCDEFGH", "JKLMNPQR", "STUVWXYZ"];
const ROWS = "ABCDEFGHJKLMNPQRSTUV";

/** The letters of a band's squares, and how many squares from the grid's origin its first column and row lie. */
interface Lettering {
  readonly columns: string;
  readonly firstColumn: number;
  readonly rows: string;
  readonly firstRow: number;
}

const SOUTH_POLAR_ROWS = { rows: "ABCDEFGHJKLMNPQRSTUVWXYZ", firstRow: 8 };
const NORTH_POLAR_ROWS = { rows: "ABCDEFGHJKLMNP", firstRow: 13 };
const POLAR: Readonly<Record<string, Lettering>> = {
  A: { columns: "JKLPQRSTUXYZ", firstColumn: 8, ...SOUTH_POLAR_ROWS },
  B: { columns: "ABCFGHJKLPQR", firstColumn: 20, ...SOUTH_POLAR_ROWS },
  Y: { columns: "RSTUXYZ", firstColumn: 13, ...NORTH_POLAR_ROWS },
  Z: { columns: "ABCFGHJ", firstColumn: 20, ...NORTH_POLAR_ROWS },
};

function lettering(zone: number, band: string): Lettering | undefined {
  if (zone === UPS_ZONE) return POLAR[band];
  if (zone > 60 || !BANDS.includes(band)) return undefined;
  return { columns: COLUMNS[(zone - 1) % 3], firstColumn: 1, rows: ROWS, firstRow: zone % 2 === 0 ? -5 : 0 };
}

function bandOf(lat: number, grid: GridPosition): string {
  if (grid.zone === UPS_ZONE) return (grid.south ? "AB" : "YZ")[grid.easting < 20 * SQUARE - 1e-6 ? 0 : 1];
  return BANDS[Math.min(Math.floor(boundaryDegrees(lat) / 8) + 10, BANDS.length - 1)];
}

/** Such as "13SCR6834385581". Each coordinate is cut, not rounded, to `digits`: 5 for metres, 0 for the square alone. */
export function toMgrs(lat: number, lon: number, digits = 5): string {
  if (!Number.isInteger(digits) || digits < 0 || digits > 8) {
    throw new InputError(`an MGRS reference has 0 to 8 digits for each coordinate, not ${digits}`);
  }
  if (Number.isNaN(lat + lon)) return "";
  const grid = toUtm(lat, lon), band = bandOf(lat, grid);
  const { columns, firstColumn, rows, firstRow } = lettering(grid.zone, band)!;
  // The extra micrometre keeps a point given on a grid line from falling into the square before it.
  const [east, north] = [grid.easting + 1e-6, grid.northing + 1e-6];
  const square = columns[Math.floor(east / SQUARE) - firstColumn] +
    rows[(Math.floor(north / SQUARE) - firstRow) % rows.length];
  const within = (metres: number) => String(Math.floor(metres % SQUARE * 1000)).padStart(8, "0").slice(0, digits);
  const zone = grid.zone === UPS_ZONE ? "" : String(grid.zone).padStart(2, "0");
  return zone + band + square + within(east) + within(north);
}

/** The centre of the square that a reference names. Spaces and case do not matter. */
export function fromMgrs(text: string): [lat: number, lon: number] {
  const refuse = (why: string) => new InputError(`${JSON.stringify(text)} is not an MGRS reference: ${why}`);
  const parts = /^(\d{0,2})([A-Z])([A-Z])([A-Z])((?:\d\d){0,8})$/.exec(text.replace(/\s/g, "").toUpperCase());
  if (parts === null) throw refuse('it needs a zone, three letters and an even number of digits, as "13S CR 683 855"');
  const [, zoneText, band, columnLetter, rowLetter, numerals] = parts;
  const zone = Number(zoneText), letters = lettering(zone, band), south = band < "N";
  if (letters === undefined) throw refuse(`there is no zone ${zoneText}${band}`);
  const column = letters.columns.indexOf(columnLetter), row = letters.rows.indexOf(rowLetter);
  const noSuchSquare = `zone ${zoneText}${band} has no square ${columnLetter}${rowLetter}`;
  if (column < 0 || row < 0) throw refuse(noSuchSquare);

  const digits = numerals.length / 2, size = SQUARE / 10 ** digits;
  const easting = (column + letters.firstColumn) * SQUARE + (Number(numerals.slice(0, digits)) + 0.5) * size;
  const northing = (row + letters.firstRow) * SQUARE + (Number(numerals.slice(digits)) + 0.5) * size;
  if (zone === UPS_ZONE) return fromUtm({ zone, south, easting, northing });

  // Row letters repeat every 2000 km; the band says which repeat is meant.
  const height = (band === "X" ? 12 : 8) * DEGREE, middle = (8 * BANDS.indexOf(band) - 80) * DEGREE + height / 2;
  const cycle = ROWS.length * SQUARE, repeats = Math.round((toUtm(middle, 0).northing - northing) / cycle);
  const place = fromUtm({ zone, south, easting, northing: northing + repeats * cycle });
  if (Math.abs(place[0] - middle) > height / 2 + DEGREE) throw refuse(noSuchSquare);
  return place;
}
