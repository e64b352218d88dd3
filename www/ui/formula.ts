// Typesets TeX. KaTeX and its fonts are a sixth of the download, so they are fetched after the first picture.
import { html, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";

let release: () => void;
const katex = new Promise<void>((resolve) => (release = resolve)).then(() => import("./katex.ts"));

export function startTypesetting(): void {
  release();
}

function typeset(tex: string): HTMLElement {
  const place = document.createElement("span");
  place.className = "formula";
  katex.then(({ render }) => render(tex, place)).catch(() => (place.textContent = tex));
  return place;
}

export function formula(tex: string): TemplateResult {
  return html`${guard([tex], () => typeset(tex))}`;
}
