// Makes pictures, and a run's numbers.
import { type Remote, wrap } from "comlink";
import { loadEngine } from "../engine/load.ts";
import { failureOf } from "../engine/policy.ts";
import type { Workspace } from "../workspace.ts";
import type { Exporter } from "./worker.ts";

export interface Figure {
  /** Without one, it is the whole stage. */
  panel: number | undefined;
  width: number;
  height: number;
  isDark: boolean;
}

function canvasFor({ width, height }: Figure, scale: number): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement("canvas"), {
    width: Math.round(width * scale),
    height: Math.round(height * scale),
  });
  // Outside the document, a canvas may take the direction of the page around an embed.
  Object.assign(canvas.getContext("2d", { willReadFrequently: true }) ?? {}, { direction: "ltr" });
  return canvas;
}

export function paint(
  { lab }: Workspace,
  figure: Figure,
  playhead: number,
  scale: number,
  canvas = canvasFor(figure, scale),
): HTMLCanvasElement {
  while (lab.report(playhead).isPartial);
  lab.drawFigure(figure.panel, canvas, playhead, scale, figure.isDark);
  return canvas;
}

export function toPng(canvas: HTMLCanvasElement): Promise<Blob> {
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("the browser made no PNG")))),
  );
}

/** Once `dropped`, it never settles. */
export async function inWorker<Made>(
  dropped: AbortSignal,
  make: (worker: Remote<Exporter>) => Promise<Made>,
): Promise<Made> {
  const { default: ExportWorker } = await import("./worker.ts?worker&inline");
  dropped.throwIfAborted();
  const worker = new ExportWorker();
  dropped.addEventListener("abort", () => worker.terminate());
  try {
    return await Promise.race([make(wrap(worker)), failureOf(worker)]);
  } finally {
    worker.terminate();
  }
}

export function runNumbers({ lab }: Workspace, asCsv: boolean, dropped: AbortSignal): Promise<string> {
  return inWorker(dropped, async (worker) => worker.numbers(await loadEngine(), lab.scene(), asCsv));
}
