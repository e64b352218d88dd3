// The bar under the pictures: play, step, scrub, speed and seed, or a study's progress.
import { html, nothing, svg, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { PHASES, type Playback, SPEEDS } from "../playback.ts";
import type { Status } from "../types/page.ts";
import { formatNumber } from "./numbers.ts";

export interface Transport {
  playback: Playback;
  status: Status;
  moment: string;
  /** Wraps an action so that the page is drawn again after it. */
  act: (action: (event: Event) => void) => (event: Event) => void;
  newSeed: () => void;
  cancel: () => void;
  resume: () => void;
}

const ICONS = {
  start: "M3 3h2v10H3zm10 0v10L6 8z",
  back: "M10.5 2.5 5 8l5.5 5.5 1.4-1.4L7.8 8l4.1-4.1z",
  play: "M4.5 2.5v11l9-5.5z",
  pause: "M4 3h3v10H4zm5 0h3v10H9z",
  forward: "M5.5 2.5 11 8l-5.5 5.5-1.4-1.4L8.2 8 4.1 3.9z",
  end: "M11 3h2v10h-2zM3 3v10l7-5z",
};

function playing({ playback, status, moment, act }: Transport): TemplateResult {
  const button = (label: string, icon: keyof typeof ICONS, action: () => void): TemplateResult =>
    html`<button class="icon ${icon}" aria-label=${label} title=${label} @click=${act(action)}>
      <svg viewBox="0 0 16 16" aria-hidden="true">${svg`<path d=${ICONS[icon]} />`}</svg>
    </button>`;
  const shown = Math.ceil(playback.shown(status));
  const first = status.hasPhases ? 0 : status.rest;
  const share = (position: number): number => (position - first) / Math.max(1, status.end - first);
  const numberIn = (event: Event): number => Number((event.target as HTMLInputElement).value);
  return html`<div class="buttons">
      ${button("Go to start", "start", () => playback.seek(0))}
      ${button("Step back", "back", () => playback.step(-1, status))}
      ${button(playback.isPlaying ? "Pause" : "Play", playback.isPlaying ? "pause" : "play", () => playback.toggle(status))}
      ${button("Step forward", "forward", () => playback.step(1, status))}
      ${button("Go to end", "end", () => playback.seek(status.end))}
    </div>
    <input
      type="range"
      class="scrubber"
      aria-label="Time"
      aria-valuetext=${moment}
      min=${first}
      max=${status.end}
      step=${status.hasPhases ? 1 : PHASES}
      style="--filled: ${share(shown)}; --ready: ${share(status.reached)}"
      .value=${live(String(shown))}
      @input=${act((event) => playback.seek(numberIn(event)))}
    />
    <span class="moment">${moment}</span>
    <select aria-label="Speed" @change=${act((event) => (playback.speed = numberIn(event)))}>
      ${SPEEDS.map((speed) => html`<option value=${speed} .selected=${speed === playback.speed}>${speed} ${speed === 1 ? "step" : "steps"}/s</option>`)}
    </select>`;
}

function progress([done, planned]: [number, number]): TemplateResult {
  return html`<progress aria-label="Runs done" max=${planned} value=${done}></progress>
    <span class="moment">${formatNumber(done, true)} of ${formatNumber(planned, true)} runs</span>`;
}

function cancelling({ status, act, cancel, resume }: Transport): TemplateResult | typeof nothing {
  if (status.canCancel && status.jobs.length > 0) return html`<button @click=${act(cancel)}>Cancel</button>`;
  return status.isCancelled ? html`<button @click=${act(resume)}>Start again</button>` : nothing;
}

export function transport(state: Transport): TemplateResult {
  const { trials } = state.status;
  return html`${trials === null ? playing(state) : progress(trials)}${cancelling(state)}<button
      @click=${state.newSeed}
    >
      New seed
    </button>`;
}
