// Compiles the engine once. The page draws with one instance, and each worker runs its own.
import { compile, download } from "./compile.ts";
import { joinParts } from "./parts.ts";
import firstAddress from "./pkg/first-part.wasm?url";
import init from "./pkg/particlescope.js";
import restAddress from "./pkg/rest.wasm?url";
import { type Started, takeOver } from "./takeover.ts";

/**
 * A function, because in a one-file build the address holds the wasm file itself, and the minifier would copy a
 * constant to each use.
 */
export function engineAddress(): string {
  return firstAddress;
}

/** The first part, for as long as the page runs on it. */
let firstPart: (Started & { bytes: ArrayBuffer }) | undefined;
let current: WebAssembly.Module | undefined;
let loading: Promise<WebAssembly.Module> | undefined;

export function isPartial(): boolean {
  return firstPart !== undefined;
}

/** Returns the module that the page is running. */
export function currentEngine(): WebAssembly.Module {
  if (!current) throw new Error("the engine has not been loaded");
  return current;
}

/** Starts the part of the engine that runs the opening example. `loadEngine` completes it. */
export async function loadFirstPart(): Promise<WebAssembly.Module> {
  const bytes = await download(engineAddress());
  const module = await WebAssembly.compile(bytes);
  const exports = await init({ module_or_path: module });
  firstPart = { bytes, exports, initialMemory: new Uint8Array(exports.memory.buffer).slice() };
  return (current = module);
}

async function loadWhole(): Promise<WebAssembly.Module> {
  const [first, rest] = await Promise.all([
    firstPart?.bytes ?? download(engineAddress()),
    compile(restAddress),
  ]);
  const module = await WebAssembly.compile(joinParts(first, rest));
  await (firstPart ? takeOver(firstPart, module) : init({ module_or_path: module }));
  firstPart = undefined;
  return (current = module);
}

/** Starts the whole engine. After a failure, the next call tries again. */
export function loadEngine(): Promise<WebAssembly.Module> {
  return (loading ??= loadWhole().catch((error: unknown) => {
    loading = undefined;
    throw error;
  }));
}
