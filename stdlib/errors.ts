/** Input that a function cannot work with. The message names the place and the cause in a user's words. */
export class InputError extends Error {
  override readonly name = "InputError";
  /** What to do about it. */
  readonly hint?: string;
  /** The offending row of a series, from 0, where the caller knows better how to name it. */
  readonly row?: number;

  constructor(message: string, details: { hint?: string; row?: number } = {}) {
    super(message);
    this.hint = details.hint;
    this.row = details.row;
  }
}
