/** A script, a cell or a prelude file. */
export interface Source {
  readonly name: string;
  readonly text: string;
  /** Where its relative paths start, if not at the session's folder. */
  readonly folder?: string;
}

/** A stretch of a source, in UTF-16 offsets; `end` is past its last character. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

export interface Label {
  readonly span: Span;
  /** Empty to underline without a word. */
  readonly text: string;
}

/** An error as data. The first label is where it happened. */
export interface Diagnostic {
  readonly message: string;
  readonly labels: readonly Label[];
  readonly hint?: string;
}

/** Carries a diagnostic out of the code that found it. */
export class Failure extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

export function diagnosticAt(span: Span, message: string, hint?: string): Diagnostic {
  return { message, labels: [{ span, text: "" }], hint };
}

export function joinSpans(first: Span, last: Span): Span {
  return { source: first.source, start: first.start, end: last.end };
}

export function textOf(span: Span): string {
  return span.source.text.slice(span.start, span.end);
}

/** Line and column of an offset, both from 1. */
export function positionOf(source: Source, offset: number): { line: number; column: number } {
  const lines = source.text.slice(0, offset).split("\n");
  return { line: lines.length, column: [...lines.at(-1)!].length + 1 };
}
