import { InputError } from "../../stdlib/errors.ts";

export interface ProblemDetails {
  readonly hint?: string;
  readonly row?: number;
  /** Text to put under arguments, by parameter name or, for the rest, by position. Operands are `left` and `right`. */
  readonly labels?: Readonly<Record<string, string>>;
  /** Set where the mistake is one of unit, frame or kind, and so stands even if the shapes are still a guess. */
  readonly certain?: boolean;
  /** Set where the rule needs a value that only running will give. */
  readonly deferred?: boolean;
}

/** A refusal by a type rule or an implementation. Whoever applied the rule knows the spans and adds them. */
export class Problem extends InputError {
  constructor(message: string, readonly details: ProblemDetails = {}) {
    super(message, details);
  }
}
