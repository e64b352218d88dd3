// Loads what the page and the embed both need, or says plainly why it cannot.
import { describeFailure } from "./engine/failure.ts";
import { engineAddress } from "./engine/load.ts";
import { fetching, FONTS, refusalOf, STYLES, WASM } from "./engine/policy.ts";

/** The smallest module with a SIMD instruction: one function that makes a vector and drops it. */
const SIMD_PROBE = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 10, 9, 1, 7, 0, 65, 0, 253, 15, 26, 11,
];

/** Loads the font, which must be ready before pictures measure their text. Resolves to a warning if it is blocked. */
async function loadFont(): Promise<string | undefined> {
  const faces = await document.fonts.load('12px "Inter Variable"', "Nσ").catch(() => undefined);
  if (faces?.length) return undefined;
  // With no style sheet, there is no such font to load.
  const refusal = await (faces ? refusalOf(STYLES) : refusalOf(...FONTS));
  return refusal && `Particlescope may not be displayed correctly: ${refusal.message}.`;
}

async function explain(error: unknown): Promise<never> {
  throw (await refusalOf(WASM, fetching("its engine", engineAddress()))) ?? error;
}

/** Loads the engine and the font, and calls `use`. If either step fails, an error replaces the contents of `place`. */
export async function start(
  place: ParentNode,
  loadEngine: () => Promise<unknown>,
  use: (warning: string | undefined) => void,
): Promise<void> {
  let cause = "this browser lacks WebAssembly with SIMD. Any current Chrome, Edge, Firefox or Safari has it";
  if (typeof WebAssembly === "object" && WebAssembly.validate(Uint8Array.from(SIMD_PROBE))) {
    try {
      const [warning] = await Promise.all([loadFont(), loadEngine().catch(explain)]);
      use(warning);
      return;
    } catch (error) {
      cause = describeFailure(error);
    }
  }
  showFailure(place, cause);
}

export function showFailure(place: ParentNode, cause: string): void {
  const textContent = `Particlescope could not start: ${cause}.`;
  place.replaceChildren(
    Object.assign(document.createElement("p"), { className: "splash", role: "alert", textContent }),
  );
}
