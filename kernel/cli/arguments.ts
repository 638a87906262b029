import { didYouMean } from "../../dsl/suggest.ts";
import { InputError } from "../../stdlib/errors.ts";
import { type Arguments, type Command, COMMANDS, type Option } from "./commands.ts";

function spelling(name: string, { value }: Option): string {
  return value ? `--${name} ${value}` : `--${name}`;
}

function synopsis(name: string, { operands, options = {} }: Command): string {
  const needed = Object.entries(options).filter(([, option]) => option.required);
  return [name, ...operands, ...needed.map(([name, option]) => spelling(name, option))].join(" ");
}

function columns(rows: string[][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}

export function generalHelp(): string {
  const commands = [...COMMANDS].map(([name, { operands, does }]) => [[name, ...operands].join(" "), does]);
  return `Pelorus, a notebook language for navigation

usage: pelorus COMMAND …

${columns(commands)}

\`pelorus COMMAND --help\` lists a command's options; \`pelorus --version\` prints the version.
Exit status: 0 done; 1 a failed assertion or an error while running; 2 rejected before running, or bad usage.`;
}

export function commandHelp(name: string, command: Command): string {
  const options = Object.entries(command.options ?? {})
    .map(([name, option]) => [spelling(name, option), option.does + (option.repeats ? " (may be repeated)" : "")]);
  const parts = [`usage: pelorus ${synopsis(name, command)}`, `${name} ${command.does}.`];
  return (options.length > 0 ? [...parts, columns(options)] : parts).join("\n\n");
}

/** Only `--` and a letter start an option, so that `eval '-1 m'` needs no care. */
export function parseArguments(name: string, command: Command, words: string[]): Arguments {
  const args: Arguments = { operands: [], options: new Map() };
  if (command.passesOn) return { ...args, operands: words };
  const known = new Map(Object.entries(command.options ?? {}));
  const misuse = (message: string, guess?: string): Error =>
    new InputError(message, { hint: guess ?? `usage: pelorus ${synopsis(name, command)}; --help says more` });

  for (const rest = [...words]; rest.length > 0;) {
    const word = rest.shift()!;
    const meant = /^-[a-z]+$/.test(word) && name !== "eval" &&
      known.keys().find((key) => key.startsWith(word.slice(1)));
    if (meant) throw misuse(`\`${name}\` has no option ${word}`, `did you mean \`--${meant}\`?`);
    const [, key, joined] = word.match(/^--([a-z][^=]*)(?:=(.*))?$/s) ?? [];
    if (key === undefined) {
      args.operands.push(...word === "--" ? rest.splice(0) : [word]);
      continue;
    }
    const option = known.get(key), earlier = args.options.get(key) ?? [];
    if (!option) {
      throw misuse(`\`${name}\` has no option --${key}`, didYouMean(`--${key}`, known.keys().map((key) => `--${key}`)));
    }
    const value = option.value ? joined ?? (rest[0]?.startsWith("--") ? undefined : rest.shift()) : "";
    if (option.value && !value) throw misuse(`--${key} needs a value: ${spelling(key, option)}`);
    if (!option.value && joined !== undefined) throw misuse(`--${key} takes no value`);
    if (earlier.length > 0 && !option.repeats) throw misuse(`--${key} is given twice`);
    args.options.set(key, [...earlier, value!]);
  }

  const lacking = command.operands.filter((word) => !word.startsWith("["))[args.operands.length];
  if (lacking) throw misuse(`\`${name}\` needs a ${lacking.replace("…", "")}`);
  const surplus = command.operands.at(-1)?.includes("…") ? undefined : args.operands[command.operands.length];
  if (surplus !== undefined) {
    const quoting = name === "eval" ? "put the whole source in quotes: pelorus eval '1 km + 2 m'" : undefined;
    throw misuse(`\`${name}\` did not expect \`${surplus}\``, quoting);
  }
  for (const [key, option] of known) {
    if (option.required && !args.options.has(key)) throw misuse(`\`${name}\` needs ${spelling(key, option)}`);
  }
  return args;
}

export function textOption({ options }: Arguments, name: string): string | undefined {
  return options.get(name)?.[0];
}

export function positiveOption(args: Arguments, name: string): number | undefined {
  const text = textOption(args, name);
  if (text === undefined) return undefined;
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InputError(`--${name} needs a number above 0, not \`${text}\``);
}
