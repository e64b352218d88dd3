// <particle-scope>: the app in a shadow root, for other people's pages. docs/sharing.md lists its attributes.
import katexStyle from "katex/dist/katex.min.css?inline";
import { describeFailure } from "./engine/failure.ts";
import { loadEngine } from "./engine/load.ts";
import { fetching, refusalOf } from "./engine/policy.ts";
import { parseObject, readObject, storedFrom } from "./share/files.ts";
import { readRunFile } from "./share/run-files.ts";
import { hasOpaqueOrigin } from "./share/sandbox.ts";
import { showFailure, start } from "./start.ts";
import embedStyle from "./style/embed.css?inline";
import appStyle from "./style/index.css?inline";
import { App } from "./ui/app.ts";

const TAG = "particle-scope";
const SANDBOXED = "this frame is sandboxed. Add allow-same-origin to its sandbox attribute";

let sheet: CSSStyleSheet | undefined;

/** Browsers ignore fonts that are declared in a shadow root, so those alone go in the document. */
function sharedSheet(): CSSStyleSheet {
  if (sheet) return sheet;
  const fonts = new CSSStyleSheet();
  sheet = new CSSStyleSheet();
  sheet.replaceSync(katexStyle + appStyle + embedStyle);
  for (const rule of sheet.cssRules) if (rule instanceof CSSFontFaceRule) fonts.insertRule(rule.cssText);
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, fonts];
  return sheet;
}

async function readScene(scene: string): Promise<object> {
  if (scene.trimStart().startsWith("{")) return storedFrom(parseObject(scene));
  const response = await fetch(scene).catch(() => undefined);
  if (!response?.ok) {
    const cause = response
      ? `HTTP ${String(response.status)}`
      : ((await refusalOf(fetching("it", scene)))?.message ?? (hasOpaqueOrigin() ? SANDBOXED : undefined));
    throw new Error(`${scene} could not be fetched${cause === undefined ? "" : `: ${cause}`}.`);
  }
  return storedFrom(await readObject(await response.blob()));
}

/** Whether reveal.js has laid out every slide for printing. It still marks them as hidden. */
function isPrintView(): boolean {
  return document.documentElement.classList.contains("print-pdf");
}

/** What a link holds: a scene, and perhaps a view, a stage and a playhead. */
interface Setup {
  scene?: { method?: { name?: unknown } };
}

/** Everything that is needed to show the embed without waiting. */
interface Prepared {
  warning: string | undefined;
  /** What `scene` holds, or why it could not be read. */
  stored: object | string | undefined;
}

class ParticleScope extends HTMLElement {
  static observedAttributes = ["scene", "view", "link", "stage", "hide", "theme"];
  readonly #shadow = this.attachShadow({ mode: "open" });
  readonly #intersectionObserver = new IntersectionObserver((entries) => {
    this.#isOnScreen = entries.at(-1)?.isIntersecting ?? false;
    this.#updateVisibility();
  });
  /** reveal.js leaves the next slide on screen, transparent and marked as hidden. */
  readonly #hiddenObserver = new MutationObserver(() => this.#updateVisibility());
  #isOnScreen = false;
  /** This controller exists while the element is in a document. */
  #connection: AbortController | undefined;
  /** The prepared embed, which is held until the element becomes visible or is printed. */
  #prepared: Prepared | undefined;
  #app: App | undefined;
  /** Counts requests, so that the result of a slow one is discarded after a later one. */
  #requests = 0;
  /** The setup that a script gave, with the reader's later changes. It takes the place of `scene` and `link`. */
  #setup: Setup | undefined;
  /** The workspace's revision when the scene was last opened or announced. */
  #announced = 0;

  /** The notebook widget calls this. `run` is the file of a recorded run that the setup only names. */
  async openSetup(setup: Setup, run?: Blob): Promise<void> {
    if (run) await readRunFile(run);
    this.#setup = setup;
    if (this.#connection) await this.#prepare();
  }

  /** As `openSetup`, but the view and the stage stay if the method does. */
  openScene(scene: NonNullable<Setup["scene"]>, run?: Blob): Promise<void> {
    const setup = this.#app && !this.#prepared ? this.#currentSetup(this.#app) : this.#setup;
    const stays = setup && !("lesson" in setup) && setup.scene?.method?.name === scene.method?.name;
    return this.openSetup(stays ? { ...setup, scene } : { scene }, run);
  }

  #currentSetup({ workspace }: App): Setup {
    return JSON.parse(workspace.lab.stored(JSON.stringify(workspace.playbackState))) as Setup;
  }

  #announceChange(app: App): void {
    if (!this.#setup || app.workspace.revision === this.#announced) return;
    this.#announced = app.workspace.revision;
    this.#setup = this.#currentSetup(app);
    this.dispatchEvent(new CustomEvent("scenechange", { detail: this.#setup.scene }));
  }

  connectedCallback(): void {
    const { signal } = (this.#connection = new AbortController());
    this.#shadow.adoptedStyleSheets = [sharedSheet()];
    // Without this attribute, reveal.js treats a touch drag on a slider or a picture as a swipe.
    this.toggleAttribute("data-prevent-swipe", true);
    this.#intersectionObserver.observe(this);
    this.#hiddenObserver.observe(document, { subtree: true, attributeFilter: ["hidden"] });
    this.#hiddenObserver.observe(document.documentElement, { attributeFilter: ["class"] });
    addEventListener("beforeprint", () => this.#drawForPrint(), { signal });
    // The element has its printed size only once the print media query matches.
    matchMedia("print").addEventListener("change", () => this.#app?.screen.drawNow(), { signal });
    void this.#prepare();
  }

  disconnectedCallback(): void {
    this.#connection?.abort();
    this.#intersectionObserver.disconnect();
    this.#hiddenObserver.disconnect();
    this.#isOnScreen = false;
    this.#app?.close();
    this.#app = this.#prepared = this.#connection = undefined;
    this.#requests++;
  }

  attributeChangedCallback(name: string): void {
    if (name !== "theme" && this.#connection) void this.#prepare();
    else if (this.#app) this.#applyTheme(this.#app);
  }

  async #prepare(): Promise<void> {
    const [request, scene] = [++this.#requests, this.getAttribute("scene")];
    const stored = scene === null ? undefined : await readScene(scene).catch(describeFailure);
    await start(this.#shadow, loadEngine, (warning) => {
      if (request !== this.#requests) return;
      this.#prepared = { warning, stored };
      this.#updateVisibility();
    });
  }

  #updateVisibility(): void {
    const isHidden = !isPrintView() && this.closest("[hidden]") !== null;
    const isInSight = isPrintView() || (this.#isOnScreen && !isHidden);
    if (isInSight || this.#app) this.#open();
    this.#app?.screen.setInSight(isInSight);
    if (isHidden) this.#app?.releaseFocus();
    const playback = this.#app?.workspace.playback;
    if (isPrintView() && playback?.isPlaying) playback.seekEnd();
  }

  #drawForPrint(): void {
    this.#open();
    const app = this.#app;
    if (!app) return;
    const { playback } = app.workspace;
    const { wanted, isPlaying } = playback;
    app.drawForPrint();
    const resume = (): void => {
      playback.seek(wanted);
      app.workspace.act(() => (playback.isPlaying = isPlaying));
      this.#updateVisibility();
    };
    addEventListener("afterprint", resume, { once: true });
  }

  #applyTheme({ workspace, appearance }: App): void {
    workspace.act(() => (appearance.theme = this.getAttribute("theme") ?? undefined));
  }

  /** Shows what has been prepared, if anything has. */
  #open(): void {
    const prepared = this.#prepared;
    this.#prepared = undefined;
    try {
      if (prepared) this.#show((this.#app ??= new App(this)), prepared);
    } catch (error) {
      showFailure(this.#shadow, describeFailure(error));
    }
  }

  #show(app: App, { stored, warning }: Prepared): void {
    const { workspace } = app;
    const [view, link, stage, hide] = ["view", "link", "stage", "hide"].map(
      (name) => this.getAttribute(name) ?? undefined,
    );
    workspace.hidden = [];
    if (this.#setup) workspace.brokenBy = workspace.open((lab) => lab.open(JSON.stringify(this.#setup)));
    else if (link !== undefined)
      workspace.brokenBy = workspace.open((lab) => lab.openLink(link.replace(/^[^#]*#/, "")));
    else if (typeof stored === "string") workspace.brokenBy = stored;
    else if (stored)
      workspace.brokenBy = workspace.open((lab) =>
        lab.open(JSON.stringify("lesson" in stored ? stored : { ...stored, view })),
      );
    else if (view !== undefined) workspace.brokenBy = workspace.execute({ openView: view });
    if (stage !== undefined) workspace.brokenBy ??= workspace.change(() => workspace.lab.setStage(stage));
    workspace.hidden.push(...(hide?.split(/[\s,]+/) ?? []));
    if (warning !== undefined) workspace.tell(warning);
    this.#applyTheme(app);
    this.#announced = workspace.revision;
    app.screen.onDrawn = () => this.#announceChange(app);
  }
}

// A page may well include the script once for each embed.
if (!customElements.get(TAG)) customElements.define(TAG, ParticleScope);
