// Writes the opening picture and its words into index.html, so that they appear before the engine has loaded.
import MarkdownIt from "markdown-it";
import type { Plugin } from "vite";
import { loadEngine } from "../book/catalogue.ts";

/** The picture fills 976×546 pixels of a window of 1280×720. It is drawn smaller, because the stage enlarges its type. */
const WIDE_SIZE = [751, 420];
const PHONE_SIZE = [344, 370];

const { escapeHtml } = new MarkdownIt().utils;

async function openingMarkup(): Promise<string> {
  const engine = await loadEngine();
  const lab = new engine.Lab(undefined, 1);
  const { lead, about } = lab.page();
  const link = lab.link(JSON.stringify({ hidden: [], speed: lab.page().speed, playhead: 1 })).fragment;
  const picture = (theme: string): string => {
    const drawn = [WIDE_SIZE, PHONE_SIZE].map((size) => {
      const [svg = ""] = new engine.Figure(
        `#${link}`,
        JSON.stringify({ panel: "cloud", size, theme }),
      ).piece();
      return svg.slice(svg.indexOf("<svg"));
    });
    return `<div class="opening-${theme}">${drawn.join("")}</div>`;
  };
  return `<div class="opening">
<p class="opening-name">Particlescope</p>
<div class="opening-words"><p>${escapeHtml(lead ?? "")}</p><p>${escapeHtml(about)}</p></div>
<div class="opening-picture" aria-hidden="true">${picture("light")}${picture("dark")}</div>
<p class="opening-progress"><progress aria-label="Loading"></progress> The engine is loading.</p>
</div>`;
}

export const drawOpening: Plugin = {
  name: "draw-opening",
  async transformIndexHtml(page: string): Promise<string> {
    const markup = await openingMarkup();
    return page.replace("</main>", () => `</main>${markup}`);
  },
};
