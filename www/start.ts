// Loads what the page and the embed both need, or says plainly why it cannot.
import { describeFailure } from "./engine/failure.ts";
import { loadEngine } from "./engine/load.ts";

/** The smallest module with a SIMD instruction: one function that makes a vector and drops it. */
const SIMD_PROBE = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 10, 9, 1, 7, 0, 65, 0, 253, 15, 26, 11,
];

/** If that fails, or `use` does, the reason replaces what is in `place`. */
export async function start(place: ParentNode, use: (module: WebAssembly.Module) => void): Promise<void> {
  let cause = "this browser lacks WebAssembly with SIMD. Any current Chrome, Edge, Firefox or Safari has it";
  if (typeof WebAssembly === "object" && WebAssembly.validate(Uint8Array.from(SIMD_PROBE))) {
    try {
      // Pictures measure their text once, so the font must be there first. Without it they use the system's.
      const font = document.fonts.load('12px "Inter Variable"', "Nσ").catch(() => []);
      use((await Promise.all([loadEngine(), font]))[0]);
      return;
    } catch (error) {
      cause = describeFailure(error);
    }
  }
  const textContent = `Particlescope could not start: ${cause}.`;
  place.replaceChildren(
    Object.assign(document.createElement("p"), { className: "splash", role: "alert", textContent }),
  );
}
