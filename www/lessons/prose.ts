// A lesson's text: paragraphs, with TeX between \( and \). Everything else is plain.
import { html, type TemplateResult } from "lit";
import { formula } from "../ui/formula.ts";

export function phrase(text: string): (string | TemplateResult)[] {
  return text.split(/\\\(([^]*?)\\\)/).map((piece, index) => (index % 2 === 0 ? piece : formula(piece)));
}

export function prose(text: string): TemplateResult[] {
  return text.split(/\n\s*\n/).map((paragraph) => html`<p class="prose">${phrase(paragraph)}</p>`);
}
