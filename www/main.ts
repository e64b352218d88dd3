import "./style/base.css";
import "./style/controls.css";
import "./style/dialogs.css";
import "./style/stage.css";
import { html, render } from "lit";
import { describeFailure } from "./engine/failure.ts";
import { loadEngine } from "./engine/load.ts";
import { App } from "./ui/app.ts";

async function start(root: HTMLElement): Promise<void> {
  try {
    // Pictures measure their text once, so the font must be there first. Without it they use the system's.
    const font = document.fonts.load('12px "Inter Variable"', "Nσ").catch(() => []);
    const [module] = await Promise.all([loadEngine(), font]);
    root.replaceChildren();
    new App(root, module);
  } catch (error) {
    const cause =
      error instanceof WebAssembly.CompileError
        ? "this browser lacks WebAssembly SIMD. Any current Chrome, Edge, Firefox or Safari has it"
        : describeFailure(error);
    root.replaceChildren();
    render(html`<p class="splash" role="alert">Particlescope could not start: ${cause}.</p>`, root);
  }
}

const root = document.getElementById("app");
if (root) void start(root);
