// <particle-scope>: the app in a shadow root, for other people's pages. docs/sharing.md lists its attributes.
import katexStyle from "katex/dist/katex.min.css?inline";
import { describeFailure } from "./engine/failure.ts";
import { fetching, refusalOf } from "./engine/policy.ts";
import { readObject, storedFrom } from "./share/files.ts";
import { start } from "./start.ts";
import embedStyle from "./style/embed.css?inline";
import ownStyle from "./style/index.css?inline";
import { App } from "./ui/app.ts";

const TAG = "particle-scope";

let sheet: CSSStyleSheet | undefined;

/** Browsers ignore fonts that are declared in a shadow root, so those alone go in the document. */
function sharedSheet(): CSSStyleSheet {
  if (sheet) return sheet;
  const fonts = new CSSStyleSheet();
  sheet = new CSSStyleSheet();
  sheet.replaceSync(katexStyle + ownStyle + embedStyle);
  for (const rule of sheet.cssRules) if (rule instanceof CSSFontFaceRule) fonts.insertRule(rule.cssText);
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, fonts];
  return sheet;
}

async function readScene(scene: string): Promise<object> {
  if (scene.trimStart().startsWith("{")) return storedFrom(await readObject(new Blob([scene])));
  const response = await fetch(scene).catch(() => undefined);
  if (!response?.ok) {
    const cause = response
      ? `HTTP ${String(response.status)}`
      : (await refusalOf(fetching("it", scene)))?.message;
    throw new Error(`${scene} could not be fetched${cause === undefined ? "" : `: ${cause}`}.`);
  }
  return storedFrom(await readObject(await response.blob()));
}

class ParticleScope extends HTMLElement {
  static observedAttributes = ["scene", "view", "link", "stage", "hide", "theme"];
  readonly #shadow = this.attachShadow({ mode: "open" });
  readonly #sight = new IntersectionObserver((entries) => {
    this.#isOnScreen = entries.at(-1)?.isIntersecting ?? false;
    this.#look();
  });
  /** reveal.js leaves the next slide on screen, transparent and marked as hidden. */
  readonly #hiding = new MutationObserver(() => this.#look());
  #isOnScreen = false;
  #app: App | undefined;
  /** Counts requests, so that a slow one gives way to a later one. */
  #requests = 0;

  connectedCallback(): void {
    this.#shadow.adoptedStyleSheets = [sharedSheet()];
    this.#sight.observe(this);
    this.#hiding.observe(document, { subtree: true, attributeFilter: ["hidden"] });
  }

  disconnectedCallback(): void {
    this.#sight.disconnect();
    this.#hiding.disconnect();
    this.#isOnScreen = false;
    this.#app?.close();
    this.#app = undefined;
    this.#requests++;
  }

  attributeChangedCallback(name: string): void {
    if (!this.#app) return;
    if (name === "theme") this.#dress(this.#app);
    else void this.#open();
  }

  #look(): void {
    const isInSight = this.#isOnScreen && this.closest("[hidden]") === null;
    if (this.#app) this.#app.screen.setInSight(isInSight);
    else if (isInSight) void this.#open();
  }

  #dress({ workspace, appearance }: App): void {
    workspace.act(() => (appearance.theme = this.getAttribute("theme") ?? undefined));
  }

  async #open(): Promise<void> {
    const request = ++this.#requests;
    const [scene, view, link, stage, hide] = ["scene", "view", "link", "stage", "hide"].map(
      (name) => this.getAttribute(name) ?? undefined,
    );
    const stored = scene === undefined ? undefined : await readScene(scene).catch(describeFailure);
    await start(this.#shadow, (module, warning) => {
      if (request !== this.#requests) return;
      const { workspace } = (this.#app ??= new App(this, module));
      workspace.hidden = [];
      if (link !== undefined)
        workspace.brokenBy = workspace.open((lab) => lab.openLink(link.replace(/^[^#]*#/, "")));
      else if (typeof stored === "string") workspace.brokenBy = stored;
      else if (stored)
        workspace.brokenBy = workspace.open((lab) =>
          lab.open(JSON.stringify("lesson" in stored ? stored : { ...stored, view })),
        );
      else if (view !== undefined) workspace.brokenBy = workspace.edit("view", view);
      if (stage !== undefined) workspace.brokenBy ??= workspace.change(() => workspace.lab.setStage(stage));
      workspace.hidden.push(...(hide?.split(/[\s,]+/) ?? []));
      if (warning !== undefined) workspace.tell(warning);
      this.#dress(this.#app);
      this.#look();
    });
  }
}

// A page may well include the script once for each embed.
if (!customElements.get(TAG)) customElements.define(TAG, ParticleScope);
