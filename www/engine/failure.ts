import { takePanic } from "./pkg/particlescope.js";

/** The cause of a failure, in words. A Rust panic arrives as a bare trap, with its message kept in the engine. */
export function describeFailure(error: unknown): string {
  if (error instanceof WebAssembly.RuntimeError)
    return takePanic() ?? `it may have run out of memory (${error.message})`;
  return error instanceof Error ? error.message : String(error);
}
