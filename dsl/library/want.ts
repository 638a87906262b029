import type { Value } from "../runtime/value.ts";
import { describe } from "../types/describe.ts";
import { Problem, type ProblemDetails } from "../types/problem.ts";
import { isVague, sketchOf, type Type, UNKNOWN } from "../types/type.ts";

/** What an implementation gets for a parameter. */
export type Taken<W> = W extends Want<infer V, Type | undefined> ? V : never;
/** What a type rule gets for a parameter. */
export type Wanted<W> = W extends Want<unknown, infer T> ? T : never;

/** An argument that is not what was asked for. Whoever knows the parameter's name words the message. */
export class Mismatch extends Problem {
  /** `path` leads from the argument to the field or column at fault. */
  constructor(
    readonly wanted: string,
    readonly found: string,
    details: ProblemDetails = {},
    readonly path: readonly string[] = [],
  ) {
    super(`expected ${wanted}, but this is ${found}`, details);
  }
}

export interface WantSpec<V, T> {
  /** With its article: "an angle". */
  readonly description: string;
  /** The type as the rule will see it, or throws a `Mismatch`. */
  accept(type: Type): T;
  /** What the implementation gets for a value that was accepted. */
  take(value: Value): V;
  /** What to suppose of an argument whose type only running will tell. */
  readonly assumed?: Type;
  /** Set if a series here makes the result a series. */
  readonly broadcasts?: boolean;
  readonly optional?: { readonly fallback: V; readonly shown?: string };
  readonly namedOnly?: string | true;
}

/** A parameter: what it accepts, and in which shape the implementation gets it. `wants.ts` has the usual ones. */
export class Want<V, T extends Type | undefined = Type> {
  constructor(readonly spec: WantSpec<V, T>) {}

  /** Accepts the types that pass a test. */
  static of<V, T extends Type>(
    description: string,
    test: (type: Type) => type is T,
    take: (value: Value) => V,
    more: Pick<WantSpec<V, T>, "assumed" | "broadcasts"> = {},
  ): Want<V, T> {
    const accept = (type: Type): T => {
      if (test(type)) return type;
      throw new Mismatch(description, describe(type));
    };
    return new Want({ description, accept, take, ...more });
  }

  /** As `spec.accept`, but what is still a guess is given the benefit of the doubt. */
  admit(type: Type): Type {
    const supposed = (): Type => sketchOf(this.spec.assumed ?? UNKNOWN);
    if (type.kind === "unknown") return supposed();
    try {
      return this.spec.accept(type)!;
    } catch (error) {
      if (error instanceof Problem && !error.details.certain && type.sketch) return supposed();
      if (error instanceof Problem && !error.details.certain && type.kind === "list" && isVague(type)) {
        return supposed();
      }
      throw error;
    }
  }

  /** May be left out; rule and implementation then get `undefined`. */
  optional(): Want<V | undefined, T | undefined> {
    return new Want<V | undefined, T | undefined>({ ...this.spec, optional: { fallback: undefined } });
  }

  /** May be left out; the implementation then gets `fallback`, which help shows as `shown`. */
  or(fallback: V, shown: string = JSON.stringify(fallback)): Want<V, T | undefined> {
    return new Want<V, T | undefined>({ ...this.spec, optional: { fallback, shown } });
  }

  /** Can be given only by name. `reason` is the hint for whoever tries by position. */
  named(reason?: string): Want<V, T> {
    return new Want({ ...this.spec, namedOnly: reason ?? true });
  }

  /** The same parameter under other words in help, for one whose rule asks more than its type does. */
  describedAs(description: string): Want<V, T> {
    return new Want({ ...this.spec, description });
  }

  /** The same parameter, with what the implementation gets passed through `convert`, which may refuse it. */
  map<W>(convert: (taken: V) => W): Want<W, T> {
    return new Want({ ...this.spec, optional: undefined, take: (value) => convert(this.spec.take(value)) });
  }
}
