// Puts the page together, and draws it again whenever something has changed.
import { html, nothing, render } from "lit";
import { Importer } from "../data/importer.ts";
import type { Lab } from "../engine/pkg/particlescope.js";
import { ExportDialog } from "../export/dialog.ts";
import { Guide } from "../lessons/guide.ts";
import { isOwnFile, openOwnFile } from "../share/files.ts";
import type { Control } from "../types/page.ts";
import { Workspace } from "../workspace.ts";
import { Appearance } from "./appearance.ts";
import { Controls } from "./controls.ts";
import { Dialog } from "./dialog.ts";
import { startTypesetting } from "./formula.ts";
import { type Action, header, sidebar, toolbar } from "./frame.ts";
import { listenForFiles } from "./incoming.ts";
import { isTaken, keyList, press } from "./keys.ts";
import { caption } from "./notes.ts";
import { Stage } from "./stage.ts";
import { transport } from "./transport.ts";
import { veil } from "./veil.ts";

const SKELETON = html`<header></header>
  <div class="view" id="view">
    <div class="side">
      <section class="lesson" aria-label="Lesson"></section>
      <div class="sidebar settings" role="group" aria-label="Settings"></div>
    </div>
    <div class="veil" hidden></div>
    <div class="toolbar"></div>
    <div class="stage"></div>
    <div class="caption"></div>
    <div class="transport"></div>
  </div>
  <div class="notices"></div>`;

export class App {
  readonly root = Object.assign(document.createElement("div"), { className: "lab", tabIndex: -1 });
  readonly workspace: Workspace;
  readonly appearance: Appearance;
  readonly guide: Guide;
  /** The buttons at the top right. The page adds its own. */
  readonly actions: Action[];
  /** Called after each drawing, with whether more than the playhead has changed. */
  onDrawn: ((hasChanged: boolean) => void) | undefined;
  readonly #controls: Controls;
  readonly #stage: Stage;
  readonly #exports: ExportDialog;
  readonly #keys: Dialog;
  readonly #closer = new AbortController();
  readonly #parts = new Map<string, HTMLElement>();
  #exerciseControls: Control[] = [];
  #isInSight = true;
  #isPictureStale = true;
  #drawnPage = { misfit: "", openings: 0 };
  #drawn: { playhead: number; moment: string; lab: Lab } | undefined;
  /** When the last frame was drawn, if another has been asked for. */
  #lastFrame: number | undefined;

  /** `host` is what goes full screen. In a shadow root, only keys pressed within it are heard. */
  constructor(host: HTMLElement, module: WebAssembly.Module) {
    const { root } = this;
    const { signal } = this.#closer;
    (host.shadowRoot ?? host).replaceChildren(root);
    render(SKELETON, root);
    const workspace = new Workspace(module, () => this.#invalidate());
    const redraw = (): void => workspace.act();
    this.workspace = workspace;
    this.appearance = new Appearance(host, redraw, signal);
    this.guide = new Guide(workspace);
    this.#stage = new Stage(root, this.#part(".stage"), workspace, this.appearance);
    this.#exports = new ExportDialog(root, workspace);
    this.#keys = new Dialog(root, "Keys", "keys");
    this.actions = [
      { label: "Export", act: () => this.#exports.open(this.#stage.solo ?? 0) },
      { label: "Present", act: () => this.appearance.togglePresenting() },
      { label: "Keys", icon: "help", act: () => this.#keys.show(keyList()) },
    ];

    const importer = new Importer(root, {
      width: () => workspace.lab.page().observed,
      take: (data) => workspace.edit("data.own", data),
    });
    this.#controls = new Controls(workspace, () => importer.open());
    const focusScope: GlobalEventHandlers = host.shadowRoot ? root : document;
    listenForFiles(root, focusScope, {
      file: (file) => void this.#takeFile(file, importer),
      text: (text) => importer.openText(text),
    });
    focusScope.addEventListener("keydown", (event) => this.#onKey(event));
    root.addEventListener("click", (event) => this.#onClick(event), { capture: true });
    const sizes = new ResizeObserver(() => this.#invalidate());
    for (const part of [root, this.#part(".stage")]) sizes.observe(part);
    // Zooming, or moving to another screen, changes the pixel ratio.
    addEventListener("resize", redraw, { signal });
    this.#invalidate();
  }

  /** Out of sight, nothing plays and nothing is drawn. */
  setInSight(isInSight: boolean): void {
    if (isInSight === this.#isInSight) return;
    this.#isInSight = isInSight;
    this.#invalidate();
  }

  close(): void {
    this.#isInSight = false;
    this.#closer.abort();
    this.workspace.session.close();
    this.root.remove();
  }

  #part(selector: string): HTMLElement {
    const part = this.#parts.get(selector) ?? this.root.querySelector<HTMLElement>(selector);
    if (!part) throw new Error(`the page has no ${selector}`);
    this.#parts.set(selector, part);
    return part;
  }

  async #takeFile(file: File, importer: Importer): Promise<void> {
    if (!(await isOwnFile(file))) {
      importer.openFile(file);
      return;
    }
    for (const dialog of this.root.querySelectorAll("dialog")) dialog.close();
    const refusal = await openOwnFile(this.workspace, file);
    if (refusal !== undefined) this.workspace.tell(refusal);
  }

  /** A button that was clicked gives up the focus, so that Space and the arrows go on driving the picture. */
  #onClick({ detail, target }: MouseEvent): void {
    if (detail > 0 && (target as Element).closest("button:not(dialog *)"))
      this.root.focus({ preventScroll: true });
  }

  #onKey(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    // Slides around an embed have keys of their own, and must not hear the ones meant for it.
    if (isTaken(event)) {
      event.stopPropagation();
      return;
    }
    const { workspace, appearance, guide } = this;
    workspace.act(() => {
      if (!press(event.key, { workspace, appearance, guide, showKeys: () => this.#keys.show(keyList()) }))
        return;
      event.preventDefault();
      event.stopPropagation();
    });
  }

  #invalidate(): void {
    this.#isPictureStale = true;
    this.#part(".stage").ariaBusy = "true";
    if (this.#lastFrame !== undefined) return;
    this.#lastFrame = performance.now();
    requestAnimationFrame(() => this.#frame());
  }

  #frame(): void {
    const now = performance.now();
    // A hidden tab gets no frames, and should not leap ahead when it returns.
    const elapsed = Math.min(now - (this.#lastFrame ?? now), 250);
    this.#lastFrame = now;
    const focused =
      this.workspace.isPageStale || this.#isPictureStale ? this.root.querySelector(":focus") : null;
    let goesOn: boolean;
    try {
      goesOn = this.#isInSight && this.#draw(elapsed);
    } catch (error) {
      this.workspace.session.recover(error);
      goesOn = true;
    }
    this.#drawNotice();
    // An embed hears keys only while the focus is inside it, so a button that goes must hand it on.
    if (focused && focused.getClientRects().length === 0) this.root.focus({ preventScroll: true });
    if (goesOn) requestAnimationFrame(() => this.#frame());
    else this.#lastFrame = undefined;
  }

  /** Returns whether another frame is needed. */
  #draw(elapsed: number): boolean {
    const { workspace, guide } = this;
    const { session, playback } = workspace;
    const before = session.status;
    session.update(playback.wanted);
    const { lab, status } = session;
    const isPageStale =
      workspace.isPageStale ||
      lab !== this.#drawn?.lab ||
      JSON.stringify(status.misfit) !== this.#drawnPage.misfit;
    const hasArrived = before.isChanging && !status.isChanging;
    if (isPageStale || hasArrived || this.#isPictureStale) guide.update();
    if (isPageStale) this.#drawPage();
    const isVeiled = this.#drawLesson();
    if (!isVeiled) playback.advance(elapsed, status);
    const isRunStale = this.#isPictureStale || hasArrived;
    if (isRunStale || workspace.playhead !== this.#drawn?.playhead) this.#drawPictures(isRunStale);
    if (isRunStale) this.#exports.refresh();
    render(transport(workspace, this.appearance, this.#drawn?.moment ?? ""), this.#part(".transport"));
    this.#part(".stage").ariaBusy = String(
      this.#isPictureStale || status.isChanging || status.jobs.length > 0,
    );
    session.markGood();
    this.onDrawn?.(isPageStale);
    return this.#isPictureStale || status.isChanging || (playback.isMoving && !isVeiled);
  }

  /** Returns whether the pictures are veiled. */
  #drawLesson(): boolean {
    const contents = veil(this.workspace, this.guide);
    const isVeiled = contents !== undefined;
    this.root.classList.toggle("in-lesson", this.guide.card !== null);
    this.root.classList.toggle("veiled", isVeiled);
    render(this.guide.draw(this.#controls.list(this.#exerciseControls)), this.#part(".lesson"));
    this.#part(".veil").hidden = !isVeiled;
    render(contents ?? nothing, this.#part(".veil"));
    if (isVeiled) startTypesetting();
    return isVeiled;
  }

  #drawPage(): void {
    const { workspace, appearance, root } = this;
    if (workspace.openings !== this.#drawnPage.openings) this.#controls.forget();
    const page = workspace.lab.page();
    this.#exerciseControls = page.controls.filter(({ path }) => this.guide.asksFor(path));
    page.controls = page.controls.filter(
      ({ path }) => !workspace.isHidden(path) && !this.guide.asksFor(path),
    );
    const isTucked = appearance.isPresenting && !appearance.hasSettings;
    const shows = (part: string): boolean => !isTucked && !workspace.isHidden(part);
    root.dataset["theme"] = appearance.isDark ? "dark" : "light";
    root.classList.toggle("presenting", appearance.isPresenting);
    root.classList.toggle("tucked", isTucked);
    root.classList.toggle("has-settings", appearance.hasSettings);
    for (const [name, selector] of [
      ["header", "header"],
      ["sidebar", ".sidebar"],
      ["toolbar", ".toolbar"],
    ] as const)
      this.#part(selector).hidden = !shows(name);
    render(header(page, workspace, this.actions), this.#part("header"));
    render(sidebar(page, workspace.status.misfit, this.#controls), this.#part(".sidebar"));
    render(toolbar(page, this.#controls), this.#part(".toolbar"));
    Object.assign(this.#part(".view"), {
      role: shows("header") && shows("view") ? "tabpanel" : "group",
      ariaLabel: page.view,
    });
    workspace.isPageStale = false;
    this.#drawnPage = { misfit: JSON.stringify(workspace.status.misfit), openings: workspace.openings };
  }

  #drawPictures(isRunStale: boolean): void {
    const { lab, playhead } = this.workspace;
    const report = lab.report(playhead);
    this.#stage.draw(report, isRunStale);
    render(caption(report), this.#part(".caption"));
    if (report.caption !== "") setTimeout(startTypesetting);
    this.#drawn = { playhead, moment: report.moment, lab };
    this.#isPictureStale = report.isPartial;
  }

  #drawNotice(): void {
    const { session } = this.workspace;
    const dismiss = (): void => session.guard(() => (session.notice = undefined));
    const box = html`<div class="notice" role="alert">
      <p>${session.notice}</p>
      <button @click=${dismiss}>Dismiss</button>
    </div>`;
    render(session.notice === undefined ? nothing : box, this.#part(".notices"));
  }
}
