// Compiles the engine once. The page draws with one instance, and each worker runs its own.
import init from "./pkg/particlescope.js";
import address from "./pkg/particlescope_bg.wasm?url";

export async function loadEngine(): Promise<WebAssembly.Module> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the engine did not load (HTTP ${String(response.status)})`);
  // Not streamed, since that needs a MIME type that plain static hosts may not send.
  const module = await WebAssembly.compile(await response.arrayBuffer());
  await init({ module_or_path: module });
  return module;
}
