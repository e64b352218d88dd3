// Compiles the engine once. The page draws with one instance, and each worker runs its own.
import { compile } from "./compile.ts";
import init from "./pkg/particlescope.js";
import address from "./pkg/particlescope_bg.wasm?url";

export { address as engineAddress };

let loading: Promise<WebAssembly.Module> | undefined;

export function loadEngine(): Promise<WebAssembly.Module> {
  return (loading ??= compile(address).then(async (module) => {
    await init({ module_or_path: module });
    return module;
  }));
}
