// The six serial formats of IRIG Standard 200 and the designators, such as B122, that name their signals.
import { InputError } from "../errors.ts";

export type FormatLetter = "A" | "B" | "D" | "E" | "G" | "H";
export type Modulation = "level" | "am" | "manchester";

export interface SerialFormat {
  readonly letter: FormatLetter;
  /** The length of a frame in milliseconds, which is also the step of the coded time. */
  readonly frameMs: number;
  readonly bits: number;
  /** The first and last index of the control functions. */
  readonly control: readonly [first: number, last: number];
  /** Where the later editions put the year's units digit; the tens follow five bits on. */
  readonly yearIndex?: number;
  /** The standard values of the designator's three digits. */
  readonly digits: readonly [modulations: string, carriers: string, expressions: string];
}

export const SERIAL_FORMATS: Readonly<Record<FormatLetter, SerialFormat>> = {
  A: { letter: "A", frameMs: 100, bits: 100, control: [50, 78], yearIndex: 50, digits: ["012", "0345", "01234567"] },
  B: { letter: "B", frameMs: 1e3, bits: 100, control: [50, 78], yearIndex: 50, digits: ["012", "02345", "01234567"] },
  D: { letter: "D", frameMs: 3.6e6, bits: 60, control: [50, 58], digits: ["01", "012", "12"] },
  E: { letter: "E", frameMs: 1e4, bits: 100, control: [50, 98], yearIndex: 50, digits: ["01", "012", "1256"] },
  G: { letter: "G", frameMs: 10, bits: 100, control: [60, 98], yearIndex: 60, digits: ["012", "045", "1256"] },
  H: { letter: "H", frameMs: 6e4, bits: 60, control: [50, 58], digits: ["01", "012", "12"] },
};

/** How a format's bits are put on a wire. */
export interface Waveform {
  readonly format: SerialFormat;
  readonly modulation: Modulation;
  /** In hertz; 0 for level shift. */
  readonly carrier: number;
}

/** A waveform, and what its frames hold besides the BCD time of year. */
export interface Designator extends Waveform {
  readonly hasControl: boolean;
  readonly hasBinarySeconds: boolean;
  readonly hasYear: boolean;
}

const MODULATIONS: readonly Modulation[] = ["level", "am", "manchester"];
const DIGIT_NAMES = ["modulation", "carrier", "coded expressions"];

export function bitSeconds(format: SerialFormat): number {
  return format.frameMs / format.bits / 1000;
}

export function allowsBinarySeconds(format: SerialFormat): boolean {
  return format.digits[2].includes("0");
}

function waveformOf(format: SerialFormat, modulation: string, carrier: string): Waveform {
  return { format, modulation: MODULATIONS[+modulation], carrier: carrier === "0" ? 0 : 10 ** (+carrier + 1) };
}

/** The designator without its last digit, which a signal does not reveal: "B12". */
export function waveformName({ format, modulation, carrier }: Waveform): string {
  return `${format.letter}${MODULATIONS.indexOf(modulation)}${carrier === 0 ? 0 : Math.log10(carrier) - 1}`;
}

/** Every standard waveform of a format. */
export function waveformsOf(format: SerialFormat): Waveform[] {
  const [modulations, carriers] = format.digits;
  return [...modulations].flatMap((modulation) =>
    [...carriers].filter((carrier) => (carrier === "0") === (modulation === "0"))
      .map((carrier) => waveformOf(format, modulation, carrier))
  );
}

/** The lowest sample rate, in hertz, at which a waveform is written or read. */
export function lowestRate({ format, modulation, carrier }: Waveform): number {
  return modulation === "level" ? 10 / bitSeconds(format) : carrier * (modulation === "am" ? 3 : 4);
}

function isFormatLetter(text: string): text is FormatLetter {
  return Object.hasOwn(SERIAL_FORMATS, text);
}

/** Reads a designator. A letter alone is that format as level shift, with all that IRIG 200-98 lets it carry. */
export function parseDesignator(text: string): Designator {
  const letter = text.slice(0, 1);
  if (!isFormatLetter(letter) || !/^.(\d{3})?$/.test(text)) {
    throw new InputError(`"${text}" is not an IRIG designator`, {
      hint: 'give a format letter (A, B, D, E, G or H), alone or with three digits, such as "B122"',
    });
  }
  const format = SERIAL_FORMATS[letter];
  const digits = text.slice(1) || `00${format.digits[2][0]}`;
  format.digits.forEach((allowed, place) => {
    if (allowed.includes(digits[place])) return;
    throw new InputError(`${text} is not standard: format ${letter} has no ${DIGIT_NAMES[place]} ${digits[place]}`, {
      hint: `that digit is one of ${[...allowed].join(", ")}`,
    });
  });
  if ((digits[0] === "0") !== (digits[1] === "0")) {
    throw new InputError(`${text} is not standard: level shift has no carrier, and the other modulations need one`, {
      hint: `the signals of this format begin ${waveformsOf(format).map(waveformName).join(", ")}`,
    });
  }
  const expressions = +digits[2] % 4;
  return {
    ...waveformOf(format, digits[0], digits[1]),
    hasControl: expressions <= 1,
    hasBinarySeconds: expressions === 0 || expressions === 3,
    hasYear: +digits[2] >= 4,
  };
}
