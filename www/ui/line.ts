// One line of a typed model: its box, its equation, and the place of any error.
import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Control, Input } from "../types/page.ts";
import { formula } from "./formula.ts";

/** Text that the engine has refused. The last good line goes on running. */
export interface Draft {
  text: string;
  reason: string;
}

function pointed({ text, reason }: Draft): TemplateResult | typeof nothing {
  const place = Number(/ at character (\d+):/.exec(reason)?.[1] ?? 0) - 1;
  if (place < 0) return nothing;
  const characters = Array.from(text);
  const [before, after] = [
    characters.slice(Math.max(0, place - 60), place),
    characters.slice(place + 1, place + 20),
  ];
  return html`<code>${before.join("")}<mark>${characters[place] ?? " "}</mark>${after.join("")}</code>`;
}

export function line(
  { path, label }: Control,
  { value, equation }: Extract<Input, { kind: "line" }>,
  draft: Draft | undefined,
  retype: (text: string) => void,
): TemplateResult {
  return html`<label for=${path}>${label}</label>
    <textarea
      id=${path}
      rows="1"
      autocomplete="off"
      autocapitalize="off"
      spellcheck="false"
      aria-invalid=${draft !== undefined}
      aria-describedby=${draft ? `${path}-refusal` : nothing}
      .value=${live(draft?.text ?? value)}
      @keydown=${(event: KeyboardEvent) => event.key === "Enter" && event.preventDefault()}
      @input=${(event: Event) => retype((event.target as HTMLTextAreaElement).value)}
    ></textarea>
    ${draft ? html`<p class="refusal" id="${path}-refusal" role="alert">${pointed(draft)} ${draft.reason}</p>` : equation === null ? nothing : formula(equation)}`;
}

export function typingHelp(signatures: string[]): TemplateResult | typeof nothing {
  if (signatures.length === 0) return nothing;
  return html`<p class="hint">
      Normal takes a standard deviation, not a variance. The state is x and the time t. Any other name gets a
      slider.
    </p>
    <details class="help">
      <summary>What can be typed</summary>
      <ul>
        ${signatures.map((signature) => html`<li><code>${signature}</code></li>`)}
      </ul>
      <p class="hint">
        The last three are for observations. Use + − * / ^ &lt; &gt;, pi, e, exp, log, sqrt, abs, sin, cos,
        tan, atan, tanh, logistic, floor, min and max.
      </p>
    </details>`;
}
