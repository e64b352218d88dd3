// Puts the page together, and draws it again whenever something has changed.
import { html, nothing, render } from "lit";
import { Importer } from "../data/importer.ts";
import { Lab } from "../engine/pkg/particlescope.js";
import { Playback } from "../playback.ts";
import { Session } from "../session.ts";
import { Controls } from "./controls.ts";
import { startTypesetting } from "./formula.ts";
import { header, sidebar, toolbar } from "./frame.ts";
import { listenForFiles } from "./incoming.ts";
import { caption } from "./notes.ts";
import { Stage } from "./stage.ts";
import { transport } from "./transport.ts";

const SKELETON = html`<header></header>
  <main id="view" role="tabpanel">
    <aside aria-label="Settings"></aside>
    <div class="toolbar"></div>
    <div class="stage"></div>
    <div class="caption"></div>
    <div class="transport"></div>
  </main>
  <div class="tip" role="tooltip" hidden></div>
  <div class="notices"></div>`;

export class App {
  readonly #root: HTMLElement;
  readonly #session: Session;
  readonly #playback = new Playback();
  readonly #controls: Controls;
  readonly #stage: Stage;
  readonly #importer: Importer;
  #isPageStale = true;
  #isPictureStale = true;
  #drawnMisfit = "";
  #drawn: { playhead: number; moment: string; lab: Lab } | undefined;
  /** When the last frame was drawn, if another has been asked for. */
  #lastFrame: number | undefined;

  constructor(root: HTMLElement, module: WebAssembly.Module) {
    this.#root = root;
    render(SKELETON, root);
    const session = new Session(module, () => this.#invalidate());
    this.#session = session;
    this.#controls = new Controls({
      edit: (path, value) => this.#edit(path, value),
      setDragging: (isDragging) => session.guard(() => session.lab.setDragging(isDragging)),
    });
    this.#stage = new Stage(this.#part(".stage"), this.#part(".tip"), {
      point: (panel, x, y) =>
        this.#throughPicture(() => session.lab.point(panel, x, y), session.lab.hover().canDrag),
      press: () => session.guard(() => this.#press()),
      release: () => session.guard(() => session.lab.release()),
      remove: () => this.#throughPicture(() => session.lab.delete(), true),
      resize: () => this.#invalidate(),
    });
    this.#importer = new Importer(root, {
      width: () => session.lab.page().observed,
      take: (data) => this.#edit("data.own", data),
    });
    listenForFiles(root, document, {
      file: (file) => this.#importer.openFile(file),
      text: (text) => this.#importer.openText(text),
    });
    document.addEventListener("keydown", (event) => this.#onKey(event));
    this.#restart();
    session.guard(() => session.update(0));
  }

  #part(selector: string): HTMLElement {
    const part = this.#root.querySelector<HTMLElement>(selector);
    if (!part) throw new Error(`the page has no ${selector}`);
    return part;
  }

  #restart(): void {
    const { speed } = this.#session.lab.page();
    if (speed !== null) this.#playback.restart(speed);
  }

  #edit(path: string, value: unknown): string | undefined {
    let refusal: string | undefined;
    this.#isPageStale = true;
    this.#session.guard(() => {
      if (path === "data.source" && value === "import") return this.#importer.open();
      refusal = this.#session.edit(path, value);
      if (refusal === undefined && (path === "view" || path === "example")) this.#restart();
      // The workers start now, not at the next frame.
      this.#session.update(this.#playback.wanted);
    });
    return refusal;
  }

  #throughPicture(action: () => string | undefined, mayEdit: boolean): void {
    this.#session.guard(() => {
      this.#session.notice = action() ?? this.#session.notice;
      if (!mayEdit) return;
      this.#session.markChanged();
      this.#isPageStale = true;
    });
  }

  #press(): void {
    const playhead = this.#playback.shown(this.#session.status);
    // A finger presses without hovering first, and only drawing finds what is under it.
    this.#drawPictures(playhead);
    const outcome = this.#session.lab.press(playhead);
    if (typeof outcome === "number") this.#playback.seek(outcome);
    else this.#session.notice = outcome ?? this.#session.notice;
    this.#session.markChanged();
    this.#isPageStale = true;
  }

  #onKey(event: KeyboardEvent): void {
    const target = event.target as HTMLElement;
    const keepsKey =
      event.key === " " ? "input, textarea, select, button, summary" : "input, textarea, select, [role=tab]";
    if (event.altKey || event.ctrlKey || event.metaKey || target.closest(keepsKey)) return;
    const { status } = this.#session;
    if (event.key === " ") this.#playback.toggle(status);
    else if (event.key === "ArrowRight" || event.key === "ArrowLeft")
      this.#playback.step(event.key === "ArrowRight" ? 1 : -1, status);
    else return;
    event.preventDefault();
    this.#invalidate();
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
    let goesOn: boolean;
    try {
      this.#draw(elapsed);
      goesOn = this.#isPictureStale || this.#playback.isMoving || this.#session.status.isChanging;
    } catch (error) {
      this.#session.recover(error);
      goesOn = true;
    }
    this.#drawNotice();
    if (goesOn) requestAnimationFrame(() => this.#frame());
    else this.#lastFrame = undefined;
  }

  #draw(elapsed: number): void {
    const session = this.#session;
    const wasChanging = session.status.isChanging;
    session.update(this.#playback.wanted);
    const { lab, status } = session;
    this.#playback.advance(elapsed, status);
    const playhead = this.#playback.shown(status);
    if (this.#isPageStale || JSON.stringify(status.misfit) !== this.#drawnMisfit || lab !== this.#drawn?.lab)
      this.#drawPage();
    const hasArrived = wasChanging && !status.isChanging;
    if (this.#isPictureStale || hasArrived || playhead !== this.#drawn?.playhead)
      this.#drawPictures(playhead);
    const act = (action: (event: Event) => void) => (event: Event) => session.guard(() => action(event));
    const state = {
      playback: this.#playback,
      status,
      moment: this.#drawn?.moment ?? "",
      act,
      newSeed: () => this.#controls.set("seed", Lab.freshSeed()),
      cancel: () => {
        lab.abandon(Uint32Array.from(status.jobs));
        session.update(playhead);
      },
      resume: () => lab.resume(),
    };
    render(transport(state), this.#part(".transport"));
    this.#part(".stage").ariaBusy = String(
      this.#isPictureStale || status.isChanging || status.jobs.length > 0,
    );
    session.markGood();
  }

  #drawPage(): void {
    const page = this.#session.lab.page();
    render(header(page, this.#controls), this.#part("header"));
    render(sidebar(page, this.#session.status.misfit, this.#controls), this.#part("aside"));
    render(toolbar(page, this.#controls), this.#part(".toolbar"));
    this.#part("main").setAttribute("aria-labelledby", `tab-${page.view}`);
    this.#isPageStale = false;
    this.#drawnMisfit = JSON.stringify(this.#session.status.misfit);
  }

  #drawPictures(playhead: number): void {
    const { lab } = this.#session;
    const report = lab.report(playhead);
    this.#stage.draw(lab, playhead, report);
    render(caption(report), this.#part(".caption"));
    if (report.caption !== "") setTimeout(startTypesetting);
    this.#drawn = { playhead, moment: report.moment, lab };
    this.#isPictureStale = report.isPartial;
  }

  #drawNotice(): void {
    const { notice } = this.#session;
    const dismiss = (): void => this.#session.guard(() => (this.#session.notice = undefined));
    const box = html`<div class="notice" role="alert">
      <p>${notice}</p>
      <button @click=${dismiss}>Dismiss</button>
    </div>`;
    render(notice === undefined ? nothing : box, this.#part(".notices"));
  }
}
