// Renders figures and exports a run's numbers.
import { type Remote, wrap } from "comlink";
import { loadEngine } from "../engine/load.ts";
import { failureOf } from "../engine/policy.ts";
import { blobsFor } from "../engine/runs.ts";
import type { Workspace } from "../workspace.ts";
import type { FigureOptions } from "./settings.ts";
import type { Exporter } from "./worker.ts";

export interface Figure {
  /** The panel to draw, or `undefined` for the whole stage. */
  panel: number | undefined;
  options: FigureOptions;
}

/** An animation's sides are multiples of this, so that a video's frame has even numbers of rows and columns. */
const ANIMATION_UNIT = 5;
const PREVIEW_SCALE = 1.5;
const PREVIEW_PIXELS = 1600;

/** Creates a canvas for the figure. The canvas is taller if the stage's tables need more room at any of these playheads. */
export function canvasFor(
  { lab }: Workspace,
  { panel, options }: Figure,
  playheads: number[],
  scale: number,
): HTMLCanvasElement {
  const [[width, height], json] = [options.size, JSON.stringify(options)];
  const needed = panel === undefined ? playheads.map((playhead) => lab.stageHeight(playhead, json)) : [];
  const unit = playheads.length > 1 ? ANIMATION_UNIT : 1;
  const canvas = Object.assign(document.createElement("canvas"), {
    width: Math.round(Math.ceil(width / unit) * unit * scale),
    height: Math.round(Math.ceil(Math.max(height, ...needed) / unit) * unit * scale),
  });
  // Outside the document, a canvas may take the direction of the page around an embed.
  Object.assign(canvas.getContext("2d", { willReadFrequently: true }) ?? {}, { direction: "ltr" });
  return canvas;
}

export function paint(
  workspace: Workspace,
  figure: Figure,
  playhead: number,
  scale: number,
  canvas = canvasFor(workspace, figure, [playhead], scale),
): HTMLCanvasElement {
  workspace.lab.drawFigure(figure.panel, playhead, JSON.stringify(figure.options), canvas, scale);
  return canvas;
}

/** Returns the figure on a canvas, and a note if something that the user asked for is not in it. */
export function preview(workspace: Workspace, figure: Figure): [HTMLCanvasElement, string | undefined] {
  const { lab, playhead } = workspace;
  const scale = Math.min(PREVIEW_SCALE, PREVIEW_PIXELS / Math.max(...figure.options.size));
  const canvas = canvasFor(workspace, figure, [playhead], scale);
  const note = lab.drawFigure(figure.panel, playhead, JSON.stringify(figure.options), canvas, scale);
  return [Object.assign(canvas, { role: "img", ariaLabel: "Preview" }), note];
}

export function toPng(canvas: HTMLCanvasElement): Promise<Blob> {
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) =>
      blob
        ? resolve(blob)
        : reject(new Error("the browser made no PNG; if the figure is very tall, save it as SVG")),
    ),
  );
}

/** Runs `make` with a new worker. If it is aborted while running, the promise never settles. */
export async function withWorker<Exposed, Made>(
  NewWorker: new () => Worker,
  signal: AbortSignal,
  make: (worker: Remote<Exposed>) => Promise<Made>,
): Promise<Made> {
  signal.throwIfAborted();
  const worker = new NewWorker();
  signal.addEventListener("abort", () => worker.terminate());
  try {
    return await Promise.race([make(wrap(worker)), failureOf(worker)]);
  } finally {
    worker.terminate();
  }
}

/** Runs `make` with a new export worker. */
export async function inWorker<Made>(
  signal: AbortSignal,
  make: (worker: Remote<Exporter>) => Promise<Made>,
): Promise<Made> {
  return withWorker((await import("./worker.ts?worker&inline")).default, signal, make);
}

export function runNumbers({ lab }: Workspace, asCsv: boolean, signal: AbortSignal): Promise<string> {
  const scene = lab.sceneOfPictures();
  return inWorker(signal, async (worker) =>
    worker.numbers(await loadEngine(), scene, blobsFor(scene), asCsv),
  );
}
