// Makes the files that take time: pictures, animations and a run's numbers.
import { type Remote, wrap } from "comlink";
import { loadEngine } from "../engine/load.ts";
import { failureOf } from "../engine/policy.ts";
import { Playback } from "../playback.ts";
import type { Workspace } from "../workspace.ts";
import type { Exporter } from "./worker.ts";

/** A GIF counts in hundredths of a second. */
const FRAME_MS = 60;
const LONGEST_MS = 30_000;
const LAST_FRAME_MS = 2000;

export interface Figure {
  /** From top to bottom, each with its share of the height. */
  panels: [index: number, share: number][];
  width: number;
  height: number;
  isDark: boolean;
}

export function paint(
  { lab }: Workspace,
  figure: Figure,
  playhead: number,
  scale: number,
): HTMLCanvasElement {
  const canvas = (share: number): HTMLCanvasElement =>
    Object.assign(document.createElement("canvas"), {
      width: Math.round(figure.width * scale),
      height: Math.ceil(figure.height * scale * share),
    });
  const whole = canvas(1);
  let top = 0;
  for (const [panel, share] of figure.panels) {
    const part = canvas(share);
    // Outside the document, a canvas may take the direction of the page around an embed.
    Object.assign(part.getContext("2d") ?? {}, { direction: "ltr" });
    lab.drawApart(panel, part, playhead, scale, figure.isDark, figure.panels.length === 1);
    whole.getContext("2d", { willReadFrequently: true })?.drawImage(part, 0, top);
    top += part.height;
  }
  return whole;
}

export function toPng(canvas: HTMLCanvasElement): Promise<Blob> {
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("the browser made no PNG")))),
  );
}

/** Once `dropped`, it never settles. */
async function inWorker<Made>(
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

/** Each playhead that playing would show, and for how long. */
function script({ playback, status }: Workspace, from: number): [number, number][] {
  const rehearsal = new Playback(true);
  rehearsal.speed = playback.speed;
  rehearsal.seek(from);
  rehearsal.toggle(status);
  const frames: [number, number][] = [];
  for (let time = 0; time < LONGEST_MS; time += FRAME_MS) {
    const [playhead, last] = [rehearsal.shown(status), frames.at(-1)];
    if (last?.[0] === playhead) last[1] += FRAME_MS;
    else frames.push([playhead, FRAME_MS]);
    if (!rehearsal.isPlaying) break;
    rehearsal.advance(FRAME_MS, status);
  }
  return frames.map(([playhead, time], index) => [
    playhead,
    index + 1 < frames.length ? time : LAST_FRAME_MS,
  ]);
}

export function animation(
  workspace: Workspace,
  figure: Figure,
  from: number,
  dropped: AbortSignal,
  onProgress: (share: number) => void,
): Promise<Uint8Array<ArrayBuffer>> {
  const frames = script(workspace, from);
  return inWorker(dropped, async (worker) => {
    for (const [index, [playhead, milliseconds]] of frames.entries()) {
      while (workspace.lab.report(playhead).isPartial);
      const canvas = paint(workspace, figure, playhead, 1.6);
      const image = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height);
      if (!image) throw new Error("the browser gave no 2d canvas");
      await worker.addFrame(image, milliseconds);
      onProgress((index + 1) / frames.length);
    }
    return worker.finishGif();
  });
}
