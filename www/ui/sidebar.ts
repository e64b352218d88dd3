// The example, the controls and the toolbar.
import { html, nothing, type TemplateResult } from "lit";
import { columnOffer } from "../editor/pane.ts";
import type { Control, Page } from "../types/page.ts";
import type { Controls } from "./controls.ts";
import { equations } from "./equations.ts";
import { explained } from "./rich.ts";

function misfitNote(message: string, controls: Controls): TemplateResult {
  return html`<div class="misfit" role="status">
    <p class="warning">${message}</p>
    <button class="primary" @click=${() => controls.execute("fitModel")}>Fit the parameters</button>
  </div>`;
}

export function example(page: Page, misfit: string | null, controls: Controls): TemplateResult {
  return html`<section class="example">
    ${controls.group(page.controls, "example")}
    ${misfit !== null ? misfitNote(misfit, controls) : html`<p class="about">${explained(page.about)}</p>`}
  </section>`;
}

export function lead({ lead }: Page): TemplateResult | typeof nothing {
  return lead === null ? nothing : html`<p class="lead">${lead}</p>`;
}

export function isModelMenu({ path }: Control): boolean {
  return path === "model.name";
}

/** Renders the controls of a stage, with the model's equations under the Model menu. */
export function mainControls(page: Page, shown: Control[], controls: Controls): unknown {
  return controls.list(shown, (control) => (isModelMenu(control) ? equations(page.equations) : nothing));
}

/** Renders all controls except the example menu and the toolbar. `shown` are the controls that are not drawn elsewhere. */
export function settings(page: Page, shown: Control[], controls: Controls): TemplateResult {
  return html`<section>${controls.group(shown, "method")}</section>
    <section class="unknowns">${controls.group(shown, "unknowns")}</section>
    <section>
      ${controls.group(shown, "model")} ${equations(page.equations)} ${columnOffer(page, controls)}
      ${controls.group(shown, "parameters")} ${controls.group(shown, "data")}
    </section>
    <details class="more">
      <summary>More</summary>
      ${controls.group(shown, "more")}
    </details>`;
}

export function toolbar(shown: Control[], controls: Controls): TemplateResult {
  return html`<div>${controls.group(shown, "display")}</div>
    <div>${controls.group(shown, "tools")}</div>`;
}
