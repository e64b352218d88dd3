// The Export dialog: the stage or a panel as a picture, an animation or a table, and the numbers of the whole run.
import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { describeFailure } from "../engine/failure.ts";
import { askForCallout, calloutRows } from "../lessons/callouts.ts";
import type { Callout, Step } from "../types/lesson.ts";
import { PHASES } from "../types/constants.ts";
import { download } from "../share/files.ts";
import type { Layout } from "../types/page.ts";
import { alertFor, Dialog, menu, tick } from "../ui/dialog.ts";
import type { Workspace } from "../workspace.ts";
import { gif, type Recording, video, videoType } from "./animation.ts";
import { type Figure, paint, preview, runNumbers, toPng } from "./makers.ts";
import { makePdf } from "./pdf.ts";
import { FigureSettings } from "./settings.ts";

/** At this scale, a slide is 27 cm wide at 300 dots an inch. */
const PRINT_SCALE = 4;
/** A larger PNG gets a smaller scale, because some browsers refuse a canvas with more pixels than this. */
const MOST_PIXELS = 16e6;
const NO_PDF =
  "This copy of Particlescope is a single file, which leaves out the PDF converter to stay small. For a PDF, use the full site or the command particlescope figure.";
/** Without this mark, Excel reads UTF-8 as the local code page. */
const BYTE_ORDER_MARK = "\uFEFF";

export class ExportDialog {
  readonly #dialog: Dialog;
  readonly #workspace: Workspace;
  /** The panel to export, or `undefined` for the whole stage. */
  #panel: number | undefined;
  /** Counts the times that the preview may have gone stale. */
  #refreshes = 0;
  readonly #settings = new FigureSettings(() => this.#draw());
  #isFromStart = true;
  #work: { controller: AbortController; share?: number } | undefined;
  #failure: string | undefined;

  constructor(root: HTMLElement, workspace: Workspace) {
    this.#dialog = new Dialog(root, "Export", "export");
    this.#workspace = workspace;
    this.#dialog.element.addEventListener("close", () => this.#cancel());
  }

  /**
   * `panel` is the enlarged panel, if any. A layout with every panel is too much for one figure, so its first is
   * chosen.
   */
  open(panel: number | undefined): void {
    const workspace = this.#workspace;
    if (workspace.playback.isPlaying)
      workspace.act(() => workspace.playback.seek(Math.floor(workspace.playhead)));
    this.#panel = panel ?? (workspace.lab.layout().isStaged ? undefined : 0);
    this.#failure = undefined;
    this.#refreshes++;
    this.#draw();
  }

  /** Call this when the run's results have changed. */
  refresh(): void {
    this.#refreshes++;
    if (this.#dialog.element.open) this.#draw();
  }

  #cancel(): void {
    this.#work?.controller.abort();
    this.#work = undefined;
  }

  #exportButton(
    label: string,
    file: string,
    type: string,
    make: (signal: AbortSignal) => BlobPart | Promise<BlobPart>,
    isReady = true,
  ): TemplateResult {
    const start = async (): Promise<void> => {
      this.#cancel();
      const { signal } = (this.#work = { controller: new AbortController() }).controller;
      this.#failure = undefined;
      this.#draw();
      try {
        const contents = await make(signal);
        if (!signal.aborted) download(file, contents, type);
      } catch (error) {
        if (!signal.aborted) this.#failure = `${file} could not be made: ${describeFailure(error)}`;
      }
      if (signal.aborted) return;
      this.#work = undefined;
      this.#draw();
    };
    return html`<button ?disabled=${!isReady} @click=${start}>${label}</button>`;
  }

  #callouts(): TemplateResult {
    const workspace = this.#workspace;
    const callouts = (JSON.parse(workspace.lab.stored('{"hidden": []}')) as Step).stage?.callouts ?? [];
    const write = (list: Callout[]): void => {
      this.#failure = workspace.execute({ setCallouts: list });
      this.#refreshes++;
      this.#draw();
    };
    const add = (): void => {
      this.#dialog.leave();
      askForCallout(workspace, this.#dialog.element, (callout) => write([...callouts, callout]));
    };
    return html`<div class="callouts">
      ${calloutRows(callouts, "", write)}<button @click=${add}>Add a callout…</button>
    </div>`;
  }

  #pictureButtons(name: string, figure: Figure): TemplateResult[] {
    const workspace = this.#workspace;
    const { lab, playhead } = workspace;
    const [width, height] = figure.options.size;
    const scale = Math.min(PRINT_SCALE, Math.floor(Math.sqrt(MOST_PIXELS / (width * height))));
    const svg = (): string => lab.svg(figure.panel, playhead, JSON.stringify(figure.options));
    const png = (): Promise<Blob> => toPng(paint(workspace, figure, playhead, scale));
    const make = makePdf;
    return [
      this.#exportButton("SVG", `${name}.svg`, "image/svg+xml", svg),
      this.#exportButton("PNG for print", `${name}.png`, "image/png", png),
      make
        ? this.#exportButton("PDF", `${name}.pdf`, "application/pdf", (signal) => make(svg(), signal))
        : html`<button disabled title=${NO_PDF}>PDF</button>`,
    ];
  }

  #panelExports({ panels }: Layout): TemplateResult {
    const workspace = this.#workspace;
    const { lab, playhead, status } = workspace;
    const [panel, { options }, type] = [this.#panel, this.#settings, videoType()];
    const figure: Figure = { panel, options };
    // A stage of one picture has that picture's name and numbers.
    const only = panel ?? (panels.length === 1 ? 0 : undefined);
    const name =
      panels[only ?? -1]?.panel.name ??
      panels
        .slice(0, 3)
        .map(({ panel }) => panel.name)
        .join("_");
    const choices = panels.map(({ panel, isPinned }, index): [number | undefined, string] => [
      index,
      isPinned ? `${panel.title}, of the pinned run` : panel.title,
    ]);
    const choosePanel = (index: number | undefined): void => {
      this.#panel = index;
      this.#draw();
    };
    const showPreview = (): TemplateResult => {
      const [canvas, note] = preview(workspace, figure);
      return html`<div class="preview">${canvas}</div>
        ${note === undefined ? nothing : html`<p class="warning">${note}</p>`}`;
    };
    const showProgress = (share: number): void => {
      if (this.#work) this.#work.share = share;
      this.#draw();
    };
    const from = this.#isFromStart ? 0 : playhead;
    const recording = (signal: AbortSignal): Recording => ({
      figure,
      from,
      signal,
      onProgress: showProgress,
    });
    const toggleStart = (): void => {
      this.#isFromStart = !this.#isFromStart;
      this.#draw();
    };
    const isWhole = !status.isChanging && !status.isCancelled && status.jobs.length === 0;
    return html`${this.#settings.fields(menu("Panel", [[undefined, "The whole stage"], ...choices], panel, choosePanel))}
      ${this.#callouts()} ${guard([JSON.stringify(figure), this.#refreshes], showPreview)}
      ${isWhole ? nothing : html`<p class="warning">The run has not finished, so the export holds only the results so far.</p>`}
      <div class="actions">
        <h3>${panel === undefined ? "Whole stage" : "This panel"}</h3>
        ${this.#pictureButtons(name, figure)}
        ${only === undefined ? nothing : this.#exportButton("Its numbers as CSV", `${name}.csv`, "text/csv", () => BYTE_ORDER_MARK + lab.panelCsv(only, playhead))}
        ${makePdf ? nothing : html`<p class="hint">${NO_PDF}</p>`}
      </div>
      ${
        lab.report(playhead).tables.length === 0
          ? nothing
          : html`<div class="actions">
              <h3>Tables</h3>
              ${this.#exportButton("Tables as CSV", "tables.csv", "text/csv", () => BYTE_ORDER_MARK + lab.tablesCsv(playhead))}
            </div>`
      }
      ${
        status.trials || status.end < PHASES
          ? nothing
          : html`<div class="actions">
              <h3>Animation</h3>
              ${this.#exportButton("GIF", `${name}.gif`, "image/gif", (signal) => gif(workspace, recording(signal)), isWhole)}
              ${type === undefined ? nothing : this.#exportButton("Video", `${name}.${type.includes("mp4") ? "mp4" : "webm"}`, type, (signal) => video(workspace, recording(signal)), isWhole)}
              ${tick("From the start", this.#isFromStart, toggleStart)}
              <p class="hint">
                ${isWhole ? "The animation uses the playing speed, and lasts up to 30 s." : "An animation can be made when the run has finished."}
              </p>
            </div>`
      }`;
  }

  #runExports(): TemplateResult {
    const workspace = this.#workspace;
    const { isSweep, showsRun } = workspace.lab.page();
    if (isSweep) {
      return html`<div class="actions">
        <h3>Whole sweep</h3>
        ${this.#exportButton("CSV of every run", "sweep.csv", "text/csv", () => BYTE_ORDER_MARK + workspace.lab.sweepCsv())}
      </div>`;
    }
    if (!showsRun) {
      return html`<p class="hint">
        These pictures are not of one run. To get every run in full, save the scene with Share → Link or file,
        and give the file to <code>particlescope run</code>.
      </p>`;
    }
    return html`<div class="actions">
      <h3>Whole run</h3>
      ${this.#exportButton("Tidy CSV", "run.csv", "text/csv", async (signal) => BYTE_ORDER_MARK + (await runNumbers(workspace, true, signal)))}
      ${this.#exportButton("JSON", "run.json", "application/json", (signal) => runNumbers(workspace, false, signal))}
      <p class="hint">
        The files include the particles, weights, ancestors and Eves if N × T is at most 100,000.
      </p>
    </div>`;
  }

  #draw(): void {
    const layout = this.#workspace.lab.layout();
    const cancel = (): void => {
      this.#cancel();
      this.#draw();
    };
    const share = this.#work?.share;
    this.#dialog.show(
      html`${layout.panels.length === 0 ? html`<p>There is no picture yet.</p>` : [this.#panelExports(layout), this.#runExports()]}
      ${this.#work ? html`<div class="actions"><progress aria-label="Exporting" value=${share ?? nothing}></progress><button @click=${cancel}>Cancel</button></div>` : nothing}
      ${alertFor(this.#failure)}`,
    );
  }
}
