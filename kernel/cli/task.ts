// `deno task pelorus`. Deno starts a task at the top of the checkout, but paths are meant from where it was typed.
import { sep } from "node:path";

// Deno keeps an INIT_CWD that it inherits, so one outside the checkout may be some other program's.
const typedIn = Deno.env.get("INIT_CWD");
if (typedIn?.startsWith(Deno.cwd() + sep)) Deno.chdir(typedIn);
await import("./main.ts");
