import { diagnosticAt, Failure, type Span } from "../diagnostic.ts";
import type { Fields } from "../runtime/traits.ts";
import { functionValue, type Value } from "../runtime/value.ts";
import { AREAS } from "./areas.ts";
import type { Area, Constant, Definition, LibraryView } from "./define.ts";
import type { FileFormat } from "./format.ts";
import { Prelude, type PreludeRunner } from "./prelude.ts";

/** Every name that a program can use without declaring it. It takes in the core, and then the rest, on demand. */
export class Library implements LibraryView {
  readonly areas: Area[] = [];
  readonly functions = new Map<string, Definition>();
  readonly constants = new Map<string, Constant>();
  readonly targets = new Map<string, Definition>();
  readonly formats: FileFormat[] = [];
  readonly fields: Fields[] = [];
  readonly prelude: Prelude;
  private readonly operators = new Map<string, Definition>();
  private loadingCore?: Promise<void>;
  private loading?: Promise<void>;
  /** Whether the areas beyond the core are in. */
  whole = false;

  constructor(runPrelude: PreludeRunner) {
    this.prelude = new Prelude(runPrelude);
  }

  /** Takes in the core if it is not yet in, and otherwise the rest. */
  loadMore(): Promise<void> {
    return this.areas.length === 0 ? this.loadCore() : this.loadAll();
  }

  loadAll(): Promise<void> {
    return this.loading ??= this.addAreas();
  }

  private loadCore(): Promise<void> {
    return this.loadingCore ??= this.addCore();
  }

  private async addCore(): Promise<void> {
    const { CORE_AREAS } = await import("./core/mod.ts");
    for (const area of CORE_AREAS) this.add(area);
  }

  private async addAreas(): Promise<void> {
    const [modules] = await Promise.all([Promise.all(AREAS.map((load) => load())), this.loadCore()]);
    for (const module of modules) this.add(module.default);
    this.prelude.index();
    this.whole = true;
  }

  private add(area: Area): void {
    this.areas.push(area);
    register(this.functions, area.functions);
    register(this.constants, area.constants);
    register(this.targets, area.targets);
    register(this.operators, area.operators);
    this.formats.push(...area.formats ?? []);
    this.fields.push(...area.fields ?? []);
  }

  value(name: string): Value | undefined {
    return this.constants.get(name)?.value ?? this.prelude.value(name);
  }

  functionValue(name: string): Value | undefined {
    const definition = this.functions.get(name);
    const value = definition ? functionValue(definition) : this.prelude.value(name);
    return value?.kind === "function" ? value : undefined;
  }

  /** What a name means where it is not being called. */
  anyValue(name: string): Value | undefined {
    return this.value(name) ?? this.functionValue(name);
  }

  names(): string[] {
    return [...new Set([...this.functions.keys(), ...this.constants.keys(), ...this.prelude.publicNames()])];
  }

  frameNames(): string[] {
    return [...this.constants.values()].filter(({ value }) => value.kind === "frame").map(({ name }) => name);
  }

  operator(name: string, where: Span): Definition {
    return this.operators.get(name) ?? notLoaded(name, where);
  }

  declaration<K extends "mechanization" | "decode">(kind: K, where: Span): NonNullable<Area[K]> {
    return this.areas.find((area) => area[kind])?.[kind] ?? notLoaded(kind, where);
  }
}

function register<T extends { name: string }>(known: Map<string, T>, added: readonly T[] = []): void {
  for (const entry of added) {
    if (known.has(entry.name)) throw new Error(`the library defines ${entry.name} twice`);
    known.set(entry.name, entry);
  }
}

/** Any error against a part of the library makes the interpreter load more and check again. */
function notLoaded(what: string, where: Span): never {
  throw new Failure(diagnosticAt(where, `\`${what}\` needs a part of the library that is not loaded`));
}
