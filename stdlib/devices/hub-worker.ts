// The thread that holds the hub: it answers calls from hub-client.ts.
import { InputError } from "../errors.ts";
import { Hub } from "./hub.ts";
import type { Answer, Call } from "./hub-client.ts";
import { reasonOf } from "./link.ts";

const hub = new Hub();

async function answer({ serial, method, args }: Call): Promise<Answer> {
  try {
    return { serial, result: await Reflect.apply(hub[method], hub, args) };
  } catch (error) {
    return { serial, error: { message: reasonOf(error), hint: error instanceof InputError ? error.hint : undefined } };
  }
}

self.onmessage = async ({ data }: MessageEvent<Call>) => self.postMessage(await answer(data));
