// The side of the view Your model: the model, and a table of its parameters.
import { html, nothing, type TemplateResult } from "lit";
import { repeat } from "lit/directives/repeat.js";
import type { Control, Page } from "../types/page.ts";
import type { Controls } from "../ui/controls.ts";
import { equations } from "../ui/equations.ts";
import { explained } from "../ui/rich.ts";
import { columnOffer, help, modelFields } from "./pane.ts";

const MENUS = ["example", "model.name", "data.source"];
/** The first word of the path of each control that follows a parameter's value in its row. */
const COLUMNS = ["range", "unknown", "prior"];

function parameterTable(shown: Control[], controls: Controls): TemplateResult | typeof nothing {
  const values = shown.filter(({ group }) => group === "parameters");
  if (values.length === 0) return nothing;
  const row = (value: Control): TemplateResult => {
    const name = value.path.replace(/^model\.(parameters\.)?/, "");
    const others = shown.filter(({ path }) => COLUMNS.some((column) => path === `${column}.${name}`));
    return html`<div class="row">${controls.list([value, ...others])}</div>`;
  };
  return html`<div class="parameter-table" role="group" aria-label="Parameters">
    <div class="row titles" aria-hidden="true">
      ${["Parameter", "Value", "Range", "Fit", "Prior"].map((title) => html`<span>${title}</span>`)}
    </div>
    ${repeat(values, ({ path }) => path, row)}
  </div>`;
}

export function workbench(
  page: Page,
  shown: Control[],
  controls: Controls,
  isInLesson: boolean,
): TemplateResult {
  const menus = MENUS.flatMap((name) =>
    shown.filter(({ path }) => path === name && !(isInLesson && name === "example")),
  );
  const others = shown.filter(({ path, input }) => !MENUS.includes(path) && input.kind !== "line");
  const isTyped = shown.some(({ input }) => input.kind === "line");
  return html`<div class="source-text">
      <div class="menus">${controls.list(menus)}</div>
      ${isInLesson ? nothing : html`<p class="about">${explained(page.about)}</p>`}
      <div class="knobs settings">${controls.group(others, "model")}</div>
      ${equations(page.equations)} ${modelFields(shown, controls)} ${columnOffer(page, controls)}
      ${controls.typing.isRefused ? html`<p class="hint" role="status">The last valid model is still running.</p>` : nothing}
      <details class="more">
        <summary>Settings</summary>
        <div class="knobs settings">
          ${controls.group(others, "method")}${controls.group(others, "data")}${controls.group(others, "more")}
        </div>
      </details>
      ${isTyped ? help() : nothing}
    </div>
    ${parameterTable(shown, controls)}`;
}
