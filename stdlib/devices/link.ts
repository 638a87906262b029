// The one interface behind which every kind of device stands.
import { InputError } from "../errors.ts";

/** Where an open link puts what happens on it. Nothing is called after `end`. */
export interface LinkListener {
  /** The bytes are the listener's to keep. */
  data(bytes: Uint8Array): void;
  end(ending: Ending): void;
}

/** Why a stream stopped. It is plain data, so that it can pass between threads. */
export interface Ending {
  readonly message: string;
  readonly hint?: string;
  /** Whether the other side finished in good order, as opposed to a fault. */
  readonly orderly: boolean;
}

export interface Link {
  /** Resolves once the system has taken the bytes. */
  write(bytes: Uint8Array): Promise<void>;
  close(): Promise<void>;
  /** What to check if nothing arrives. */
  readonly silenceHint: string;
  /** The local port, where the system chose it. */
  readonly port?: number;
}

/** The system's name for what went wrong, such as "ENOENT". */
export function errorCode(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function checkPort(port: number, least = 1): void {
  if (!Number.isInteger(port) || port < least || port > 65_535) {
    throw new InputError(`a port is a whole number from ${least} to 65535, not ${port}`);
  }
}

export function sleep(seconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}
