import { didYouMean } from "../../dsl/suggest.ts";
import { InputError } from "../../stdlib/errors.ts";
import { VERSION } from "../product.ts";
import { commandHelp, generalHelp, parseArguments } from "./arguments.ts";
import { COMMANDS } from "./commands.ts";
import { EXIT, reportError, say, warn } from "./terminal.ts";

function isHelp(word: string): boolean {
  return word === "--help" || word === "-h";
}

async function main([name, ...words]: string[]): Promise<number> {
  if (name === undefined) {
    warn(generalHelp());
    return EXIT.rejected;
  }
  if (name === "help") return main([...words.slice(0, 1), "--help"]);
  if (isHelp(name) || name === "--version" || name === "-V") {
    say(isHelp(name) ? generalHelp() : `pelorus ${VERSION}`);
    return EXIT.done;
  }
  const command = COMMANDS.get(name);
  if (!command) {
    const guess = /\.(pel|ipynb)$/i.test(name) ? `to run it: pelorus run ${name}` : didYouMean(name, COMMANDS.keys());
    throw new InputError(`there is no command \`${name}\``, { hint: guess ?? "`pelorus --help` lists them" });
  }
  if (words.some(isHelp)) {
    say(commandHelp(name, command));
    return EXIT.done;
  }
  const args = parseArguments(name, command, words);
  return (await command.load())(args);
}

// The status of a process that ends because it waits for something that can never come.
Deno.exitCode = EXIT.failed;
main(Deno.args).catch(reportError).then(Deno.exit);
