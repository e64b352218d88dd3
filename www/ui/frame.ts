// The parts of the page that change only with the setup: tabs, sidebar and toolbar.

import { html, nothing, type TemplateResult } from "lit";
import { unsafeHTML } from "lit/directives/unsafe-html.js";

import mark from "../style/mark.svg?raw";
import type { Misfit, Page } from "../types/page.ts";
import type { Workspace } from "../workspace.ts";
import type { Controls } from "./controls.ts";
import { formula } from "./formula.ts";
import { type Icon, iconButton } from "./icons.ts";
import { typingHelp } from "./line.ts";
import { rich } from "./rich.ts";

export interface Action {
  label: string;
  icon?: Icon;
  act: () => void;
}

export function header({ view, views }: Page, workspace: Workspace, actions: Action[]): TemplateResult {
  const moveAlong = (event: KeyboardEvent): void => {
    const shift = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (shift === undefined) return;
    event.preventDefault();
    const index = (views.indexOf(view) + shift + views.length) % views.length;
    workspace.edit("view", views[index]);
    (event.currentTarget as HTMLElement).querySelectorAll("button")[index]?.focus();
  };
  const tab = (name: string): TemplateResult =>
    html`<button
      role="tab"
      aria-controls="view"
      aria-selected=${name === view}
      tabindex=${name === view ? 0 : -1}
      @click=${() => name !== view && workspace.edit("view", name)}
    >
      ${name}
    </button>`;
  const button = ({ label, icon, act }: Action): TemplateResult =>
    icon
      ? iconButton(label, icon, () => workspace.act(act))
      : html`<button @click=${() => workspace.act(act)}>${label}</button>`;
  return html`<h1><span aria-hidden="true">${unsafeHTML(mark)}</span>Particlescope</h1>
    ${workspace.isHidden("view") ? nothing : html`<div role="tablist" aria-label="Views" @keydown=${moveAlong}>${views.map(tab)}</div>`}
    <div class="doors">${actions.map(button)}</div>`;
}

function misfitNote({ message, offer, isSearching }: Misfit, controls: Controls): TemplateResult {
  const remedy =
    offer === null
      ? html`<p>
          ${isSearching ? "Fitting parameters to it…" : "No parameters were found that fit. Try a transform, or another model."}
        </p>`
      : html`<button class="primary" @click=${() => controls.set("fit", true)}>Use fitted parameters</button>
          <p class="hint">${rich(offer)}</p>`;
  return html`<div class="misfit" role="status">
    <p class="warning">${message}</p>
    ${remedy}
  </div>`;
}

export function sidebar(page: Page, misfit: Misfit | null, controls: Controls): TemplateResult {
  return html`<section class="example">
      ${controls.group(page.controls, "example")}
      ${misfit ? misfitNote(misfit, controls) : html`<p class="about">${page.about}</p>`}
    </section>
    <section>${controls.group(page.controls, "method")}</section>
    <section class="unknowns">${controls.group(page.controls, "unknowns")}</section>
    <section>
      ${controls.group(page.controls, "model")}
      <div class="equations">${page.equations.map(formula)}</div>
      ${controls.group(page.controls, "parameters")} ${typingHelp(page.signatures)}
      ${controls.group(page.controls, "data")}
    </section>
    <details class="more">
      <summary>More</summary>
      ${controls.group(page.controls, "more")}
    </details>`;
}

export function toolbar(page: Page, controls: Controls): TemplateResult {
  return html`<div>${controls.group(page.controls, "display")}</div>
    <div>${controls.group(page.controls, "tools")}</div>`;
}
