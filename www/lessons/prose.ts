// A lesson's text: paragraphs, with TeX between \( and \). Everything else is plain.
import { html, type TemplateResult } from "lit";
import { glossed } from "../glossary/glossary.ts";
import { formula } from "../ui/formula.ts";

export function phrase(text: string, write: (text: string) => unknown = (plain) => plain): unknown[] {
  return text
    .split(/\\\(([^]*?)\\\)/)
    .map((piece, index) => (index % 2 === 0 ? write(piece) : formula(piece)));
}

export function prose(text: string): TemplateResult[] {
  return text.split(/\n\s*\n/).map((paragraph) => html`<p class="prose">${phrase(paragraph, glossed)}</p>`);
}
