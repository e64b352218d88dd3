// The ways to change the stage: one click for any layer or panel, and the buttons that show more.
import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { meaningOf } from "../glossary/glossary.ts";
import type { Offer, Offers, Page } from "../types/page.ts";
import type { Workspace } from "../workspace.ts";
import type { Appearance } from "./appearance.ts";

export function offers({ layers, panels }: Offers, workspace: Workspace): TemplateResult {
  const chip = ({ path, title, summary, isShown, isNeeded }: Offer): TemplateResult =>
    html`<label class="chip" data-meaning=${summary ?? meaningOf(title) ?? nothing}>
      <input
        type="checkbox"
        data-path=${path}
        ?disabled=${isNeeded}
        .checked=${live(isShown)}
        @change=${() => workspace.edit(path, !isShown)}
      />${title}
    </label>`;
  const group = (name: string, list: Offer[]): TemplateResult | typeof nothing =>
    list.length === 0
      ? nothing
      : html`<div role="group" aria-label=${name}>
          <p class="hint" aria-hidden="true">${name}</p>
          ${list.map(chip)}
        </div>`;
  return html`${group("Layers", layers)}${group("Panels", panels)}`;
}

export function reach(page: Page, workspace: Workspace, appearance: Appearance): TemplateResult {
  const toggle = (): void => workspace.act(() => (appearance.hasAllSettings = !appearance.hasAllSettings));
  const show = (everything: boolean) => (): void => {
    workspace.enlarged = null;
    workspace.edit("stage.everything", everything);
  };
  return html`${page.inSight === null ? nothing : html`<button aria-expanded=${appearance.hasAllSettings} @click=${toggle}>All settings</button>`}
    ${page.isEverything ? html`<button @click=${show(false)}>Show less</button>` : nothing}
    <button aria-pressed=${page.isEverything} @click=${show(true)}>Show everything</button>`;
}
