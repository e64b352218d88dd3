// Draws the page again whenever something has changed, and for as long as something moves.
import { html, nothing, render } from "lit";
import type { Lab } from "../engine/pkg/particlescope.js";
import type { Guide } from "../lessons/guide.ts";
import type { Control } from "../types/page.ts";
import type { Workspace } from "../workspace.ts";
import { drawChrome, type Shown } from "./chrome.ts";
import type { Controls } from "./controls.ts";
import { fitEquations, keepEquationsFitted } from "./equations.ts";
import { startTypesetting } from "./formula.ts";
import { caption } from "./notes.ts";
import { addMenu } from "./offers.ts";
import { rich } from "./rich.ts";
import { Stage } from "./stage.ts";
import { transport } from "./transport.ts";
import { overlay } from "./overlay.ts";

const SKELETON = html`<header></header>
  <div class="view" id="view">
    <div class="side">
      <section class="lesson" aria-label="Lesson"></section>
      <section class="editor" aria-label="Model editor" hidden></section>
      <section class="workbench" aria-label="Model and parameters" hidden></section>
      <div class="shelf">
        <div class="intro settings"></div>
        <div class="desk settings key"></div>
        <div class="sidebar settings" role="group" aria-label="Settings"></div>
      </div>
      <div class="reach"></div>
    </div>
    <div class="veil" hidden></div>
    <div class="toolbar"></div>
    <div class="offers"></div>
    <div class="stage"></div>
    <div class="caption"></div>
    <div class="transport"></div>
  </div>
  <div class="notices"></div>`;

const WAITING = html`<div class="notice waiting" role="status">
  <progress aria-label="Loading"></progress>
  <p>The rest of Particlescope is loading.</p>
</div>`;

export class Screen {
  readonly stage: Stage;
  /** Called after each frame, with whether more than the playhead has changed. */
  onDrawn: ((hasChanged: boolean) => void) | undefined;
  /** Called when the pictures have changed other than by playing. */
  onRunDrawn: (() => void) | undefined;
  readonly #root: HTMLElement;
  readonly #workspace: Workspace;
  readonly #shown: Shown;
  readonly #guide: Guide;
  readonly #controls: Controls;
  readonly #parts = new Map<string, HTMLElement>();
  #cardControls: Control[] = [];
  #isInSight = true;
  #isPictureStale = true;
  #drawnStep: string | null = null;
  #drawnMisfit: string | null = null;
  #drawn: { playhead: number; moment: string; lab: Lab } | undefined;
  /** When the last frame was drawn, if another has been asked for. */
  #lastFrame: number | undefined;

  constructor(shown: Shown, controls: Controls) {
    const { root, workspace, appearance, guide } = shown;
    this.#root = root;
    this.#workspace = workspace;
    this.#shown = shown;
    this.#guide = guide;
    this.#controls = controls;
    render(SKELETON, root);
    this.stage = new Stage(root, this.#part(".stage"), workspace, appearance);
    const sizes = new ResizeObserver(() => this.invalidate());
    for (const part of [root, this.#part(".stage")]) sizes.observe(part);
    keepEquationsFitted(this.#part(".shelf"));
    this.invalidate();
  }

  /** While the app is not visible, nothing plays and nothing is drawn. */
  setInSight(isInSight: boolean): void {
    if (isInSight === this.#isInSight) return;
    this.#isInSight = isInSight;
    this.invalidate();
  }

  /** Draws at once, even if the app is not visible. A page that is being printed gets no more animation frames. */
  drawNow(): void {
    startTypesetting();
    this.invalidate();
    this.#workspace.session.guard(() => this.#draw(0));
  }

  #part(selector: string): HTMLElement {
    const part = this.#parts.get(selector) ?? this.#root.querySelector<HTMLElement>(selector);
    if (!part) throw new Error(`the page has no ${selector}`);
    this.#parts.set(selector, part);
    return part;
  }

  invalidate(): void {
    this.#isPictureStale = true;
    this.#part(".stage").ariaBusy = "true";
    if (this.#lastFrame !== undefined) return;
    this.#lastFrame = performance.now();
    requestAnimationFrame(() => this.#frame());
  }

  #frame(): void {
    const now = performance.now();
    // A hidden tab gets no frames, and playback should not jump ahead when the tab is shown again.
    const elapsed = Math.min(now - (this.#lastFrame ?? now), 250);
    this.#lastFrame = now;
    const focused =
      this.#workspace.isPageStale || this.#isPictureStale ? this.#root.querySelector(":focus") : null;
    let goesOn: boolean;
    try {
      goesOn = this.#isInSight && !this.#workspace.session.isPaused && this.#draw(elapsed);
    } catch (error) {
      this.#workspace.session.recover(error);
      goesOn = true;
    }
    this.#drawNotice();
    // An embed receives keys only while it has the focus, so the root takes the focus from a button that disappears.
    if (focused && focused.getClientRects().length === 0) this.#root.focus({ preventScroll: true });
    if (goesOn) requestAnimationFrame(() => this.#frame());
    else this.#lastFrame = undefined;
  }

  /** Returns whether another frame is needed. */
  #draw(elapsed: number): boolean {
    const [workspace, guide] = [this.#workspace, this.#guide];
    const { session, playback } = workspace;
    const before = session.status;
    session.update(playback.wanted);
    const { lab, status } = session;
    const isPageStale =
      workspace.isPageStale || lab !== this.#drawn?.lab || status.scaleMismatch !== this.#drawnMisfit;
    const hasArrived = before.isChanging && !status.isChanging;
    if (isPageStale || hasArrived || this.#isPictureStale) guide.update();
    if (isPageStale) this.#drawPage();
    const hasOverlay = this.#drawLesson();
    if (!hasOverlay) playback.advance(elapsed, status);
    const isRunStale = this.#isPictureStale || hasArrived;
    if (isRunStale || workspace.playhead !== this.#drawn?.playhead) this.#drawPictures(isRunStale);
    if (isRunStale) this.onRunDrawn?.();
    render(transport(workspace, this.#shown.appearance, this.#drawn?.moment ?? ""), this.#part(".transport"));
    this.#part(".stage").ariaBusy = String(
      this.#isPictureStale || status.isChanging || status.jobs.length > 0 || session.isWaiting,
    );
    session.markGood();
    this.onDrawn?.(isPageStale);
    return this.#isPictureStale || status.isChanging || (playback.isMoving && !hasOverlay);
  }

  /** Returns whether an overlay hides the pictures. */
  #drawLesson(): boolean {
    const contents = overlay(this.#workspace, this.#guide);
    const hasOverlay = contents !== undefined;
    this.#root.classList.toggle("in-lesson", this.#guide.card !== null);
    this.#root.classList.toggle("veiled", hasOverlay);
    render(this.#guide.draw(this.#controls.list(this.#cardControls)), this.#part(".lesson"));
    this.#part(".veil").hidden = !hasOverlay;
    render(contents ?? nothing, this.#part(".veil"));
    if (hasOverlay) startTypesetting();
    this.#revealNewStep(hasOverlay);
    return hasOverlay;
  }

  /** On a phone the card is below the picture, and Next would leave the new one out of sight. */
  #revealNewStep(hasOverlay: boolean): void {
    const { card } = this.#guide;
    const [last, step] = [this.#drawnStep, card && JSON.stringify([card.lesson, card.step, hasOverlay])];
    this.#drawnStep = step;
    const view = this.#part(".view");
    if (step !== null && last !== null && step !== last && view.getBoundingClientRect().top < 0)
      view.scrollIntoView({ block: "start" });
  }

  #drawPage(): void {
    const workspace = this.#workspace;
    this.#controls.catchUp();
    this.#cardControls = drawChrome(this.#shown, this.#controls, (selector) => this.#part(selector));
    fitEquations(this.#part(".shelf"));
    workspace.isPageStale = false;
    this.#drawnMisfit = workspace.status.scaleMismatch;
  }

  #drawPictures(isRunStale: boolean): void {
    const { lab, playhead } = this.#workspace;
    const report = lab.report(playhead);
    this.stage.draw(report, isRunStale);
    if (isRunStale) render(addMenu(lab.toggles(), this.#workspace), this.#part(".offers"));
    render(caption(report), this.#part(".caption"));
    if (report.caption !== "") setTimeout(startTypesetting);
    this.#drawn = { playhead, moment: report.moment, lab };
    this.#isPictureStale = report.isPartial;
  }

  #drawNotice(): void {
    const { session } = this.#workspace;
    const dismiss = (): void => session.guard(() => (session.notice = undefined));
    const box = html`<div class="notice" role="alert">
      <p>${rich(session.notice ?? "")}</p>
      <button @click=${dismiss}>Dismiss</button>
    </div>`;
    const shown = session.isWaiting ? WAITING : session.notice === undefined ? nothing : box;
    render(shown, this.#part(".notices"));
  }
}
