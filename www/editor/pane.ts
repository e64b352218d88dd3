// The editor pane, which replaces the settings with a user-defined model's fields and equations.
import { html, nothing, type TemplateResult } from "lit";
import { words } from "../engine/pkg/particlescope.js";
import type { Control, Page } from "../types/page.ts";
import type { Controls } from "../ui/controls.ts";

/** The controls that the editor shows in addition to the model's parameters. */
const COMPANIONS = ["method.particles", "model.focus", "data.source", "method.proposal"];

function isCompanion({ path, input }: Control): boolean {
  return COMPANIONS.includes(path) && (input.kind !== "choice" || input.choices.length > 1);
}

export function help(): TemplateResult {
  const all = words();
  const functions = all.filter(({ note }) => note === null).map(({ signature }) => signature);
  const row = (code: string, meaning: string): TemplateResult =>
    html`<dt><code>${code}</code></dt>
      <dd>${meaning}</dd>`;
  return html`<details class="help">
    <summary>What you can write</summary>
    <dl>
      ${row("x ~ Normal(0, 1)", "Draws x. The variables that Initial sets are the state. The variables that Observation draws are the data.")}
      ${row("x = 2*x + t", "Sets x. Lines run in order, and t is the step.")}
      ${row("repeat 7 { … }", "Runs its lines 7 times within one step.")}
      ${row("previous(y)", "The previous value of the series y.")}
      ${row("if(x >= 0, a, b)", "Gives a if the comparison is true, and otherwise b. Compare with < <= > >= == or !=.")}
      ${row("# …", "A comment.")}
      ${all.map(({ signature, note }) => (note === null ? nothing : row(signature, note)))}
    </dl>
    <p><code>+ - * / ^, pi, e, ${functions.join(", ")}</code></p>
  </details>`;
}

/** A name that is typed after its file was read does not get its column until the file is read again. */
export function columnOffer(page: Page, controls: Controls): TemplateResult | typeof nothing {
  const names = controls.importer.unreadColumns(page.names);
  const series = controls.importer.unreadSeries(page.names);
  if (names.length === 0 && series.length === 0) return nothing;
  return html`<p class="warning" role="status">
    ${names.length > 0 ? `These names are held constant, although your file has columns for them: ${names.join(", ")}.` : nothing}
    ${series.length > 0 ? `These series show other data, although your file has columns for them: ${series.join(", ")}.` : nothing}
    <button @click=${() => controls.execute("openImporter")}>Read the columns from the file…</button>
  </p>`;
}

/** Renders the model's fields, and a button for each optional field that is not in use. */
export function modelFields(shown: Control[], controls: Controls): TemplateResult {
  const { typing } = controls;
  const lines = shown.filter(({ input }) => input.kind === "line");
  const offer = ({ path, label, hint }: Control): TemplateResult =>
    html`<button title=${hint ?? nothing} @click=${() => typing.add(path)}>+ ${label}</button>`;
  return html`<div class="lines">${controls.list(lines.filter((line) => typing.isInSight(line)))}</div>
    <div class="optional">${lines.filter((line) => !typing.isInSight(line)).map(offer)}</div>`;
}

export function editorPane(page: Page, shown: Control[], controls: Controls): TemplateResult {
  const { typing } = controls;
  return html`<div class="heading">
      <h2>Your model</h2>
      <p class="hint" role="status">
        ${typing.isRefused ? "The last valid model is still running." : "A new name becomes a parameter, or a covariate if you import a column for it."}
      </p>
      <button class="primary" @click=${() => typing.setOpen(false)}>Done</button>
    </div>
    ${modelFields(shown, controls)} ${columnOffer(page, controls)}
    <div class="knobs settings">${controls.group(shown, "parameters")}</div>
    <div class="knobs settings">${controls.list(shown.filter(isCompanion))}</div>
    ${help()}`;
}
