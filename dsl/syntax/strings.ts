/** A string literal taken apart. Offsets are into the text that was scanned. */
export interface ScannedString {
  /** Past the closing quote, or the end of the line if there is none. */
  readonly end: number;
  readonly parts: string[];
  /** The code between each `{` and its `}`. */
  readonly holes: { start: number; end: number }[];
  readonly fault?: { start: number; end: number; message: string; hint?: string };
}

/** Typographic quotes arrive with code pasted from a PDF. */
const CLOSERS: Record<string, string> = { '"': '"', "'": "'", "“": '”"', "”": '”"', "‘": "’'", "’": "’'" };
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", '"': '"', "\\": "\\", "{": "{", "}": "}" };
const HOLE = /\{((?:[^{}"\r\n]|"[^"\r\n]*"|\{[^{}\r\n]*\})*)\}/y;
const CODE_POINT = /\\x([\da-fA-F]{2})|\\u\{(10[\da-fA-F]{4}|[\da-fA-F]{1,5})\}/y;

/** Scans the string that starts at `offset`, if one does. Single quotes take their text as it stands. */
export function scanString(text: string, offset: number): ScannedString | undefined {
  const closers = CLOSERS[text[offset]];
  if (!closers) return undefined;
  const raw = closers.includes("'");
  const parts = [""], holes: ScannedString["holes"] = [];
  let fault: ScannedString["fault"], at = offset + 1;

  while (at < text.length && text[at] !== "\n" && text[at] !== "\r") {
    if (closers.includes(text[at])) return { end: at + 1, parts, holes, fault };
    HOLE.lastIndex = at;
    const hole = raw ? null : HOLE.exec(text);
    if (hole?.[1].trim()) {
      holes.push({ start: at + 1, end: HOLE.lastIndex - 1 });
      parts.push("");
      at = HOLE.lastIndex;
      continue;
    }
    const special = !raw && "\\{".includes(text[at]);
    const [character, length] = special ? escapeAt(text, at) : [text[at], 1];
    if (character === undefined) fault ??= specialFault(text, at);
    parts[parts.length - 1] += character ?? "";
    at += length;
  }
  return { end: at, parts, holes, fault: { start: offset, end: at, message: "this string is never closed" } };
}

function escapeAt(text: string, at: number): [character: string | undefined, length: number] {
  CODE_POINT.lastIndex = at;
  const code = CODE_POINT.exec(text);
  if (code) return [String.fromCodePoint(parseInt(code[1] ?? code[2], 16)), code[0].length];
  return text[at] === "\\" && text[at + 1] in ESCAPES ? [ESCAPES[text[at + 1]], 2] : [undefined, 1];
}

function specialFault(text: string, start: number): ScannedString["fault"] {
  if (text[start] === "{") {
    return { start, end: start + 1, message: "this `{` needs a value and a `}`", hint: "write \\{ for a brace itself" };
  }
  return {
    start,
    end: start + 2,
    message: `\`${text.slice(start, start + 2).trim()}\` is not an escape`,
    hint: "single quotes keep backslashes as they are: 'C:\\logs\\drive.csv'",
  };
}
