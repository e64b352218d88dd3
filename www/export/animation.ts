// Plays the run into a GIF or a video.
import { Playback } from "../playback.ts";
import type { Workspace } from "../workspace.ts";
import { type Figure, inWorker, paint } from "./makers.ts";

/** A GIF counts in hundredths of a second. */
const GIF_FRAME_MS = 60;
const VIDEO_FRAME_MS = 1000 / 30;
const LONGEST_MS = 30_000;
const LAST_FRAME_MS = 2000;
/** Slide programs take MP4 more readily, but only with this codec. */
const VIDEO_TYPES = ["video/mp4;codecs=avc1", "video/webm;codecs=vp9", "video/webm"];

export interface Recording {
  figure: Figure;
  from: number;
  dropped: AbortSignal;
  onProgress: (share: number) => void;
}

/** Each playhead that playing would show, and for how long. */
function script({ playback, status }: Workspace, from: number, frameMs: number): [number, number][] {
  const rehearsal = new Playback(true);
  rehearsal.speed = playback.speed;
  rehearsal.seek(from);
  rehearsal.toggle(status);
  const frames: [number, number][] = [];
  for (let time = 0; time < LONGEST_MS; time += frameMs) {
    const [playhead, last] = [rehearsal.shown(status), frames.at(-1)];
    if (last?.[0] === playhead) last[1] += frameMs;
    else frames.push([playhead, frameMs]);
    if (!rehearsal.isPlaying) break;
    rehearsal.advance(frameMs, status);
  }
  return frames.map(([playhead, time], index) => [
    playhead,
    index + 1 < frames.length ? time : LAST_FRAME_MS,
  ]);
}

export function gif(
  workspace: Workspace,
  { figure, from, dropped, onProgress }: Recording,
): Promise<Uint8Array<ArrayBuffer>> {
  const frames = script(workspace, from, GIF_FRAME_MS);
  return inWorker(dropped, async (worker) => {
    for (const [index, [playhead, milliseconds]] of frames.entries()) {
      const canvas = paint(workspace, figure, playhead, 1.6);
      const image = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height);
      if (!image) throw new Error("the browser gave no 2d canvas");
      await worker.addFrame(image, milliseconds);
      onProgress((index + 1) / frames.length);
    }
    return worker.finishGif();
  });
}

/** The kind of video that this browser can record, if there is one. */
export function videoType(): string | undefined {
  return "MediaRecorder" in window
    ? VIDEO_TYPES.find((type) => MediaRecorder.isTypeSupported(type))
    : undefined;
}

/** A browser records as it plays, so this takes as long as the video lasts. */
export async function video(
  workspace: Workspace,
  { figure, from, dropped, onProgress }: Recording,
): Promise<Blob> {
  const [frames, scale, mimeType] = [script(workspace, from, VIDEO_FRAME_MS), 1.6, videoType() ?? ""];
  const canvas = paint(workspace, figure, from, scale);
  const recorder = new MediaRecorder(canvas.captureStream(), { mimeType, videoBitsPerSecond: 6e6 });
  const pieces: Blob[] = [];
  recorder.addEventListener("dataavailable", ({ data }) => pieces.push(data));
  const stopped = new Promise((resolve) => recorder.addEventListener("stop", resolve));
  recorder.start();
  let due = performance.now();
  for (const [index, [playhead, milliseconds]] of frames.entries()) {
    if (dropped.aborted) break;
    due += milliseconds;
    // A slow machine drops frames and keeps time. A held frame is painted again, or the video would end before it.
    while (performance.now() < due) {
      paint(workspace, figure, playhead, scale, canvas);
      await new Promise((resolve) => setTimeout(resolve, Math.min(due - performance.now(), 250)));
    }
    onProgress((index + 1) / frames.length);
  }
  if (recorder.state !== "inactive") recorder.stop();
  await stopped;
  const recorded = new Blob(pieces);
  if (recorded.size === 0) throw new Error("the browser recorded nothing");
  return recorded;
}
