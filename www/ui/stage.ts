// The grid of canvases, and the pointer on them.
import { html, nothing, render, type TemplateResult } from "lit";
import type { Lab } from "../engine/pkg/particlescope.js";
import type { Area, Cell, Hover, Report } from "../types/page.ts";
import { notes } from "./notes.ts";

export interface StageEvents {
  /** With no panel, the pointer has left. */
  point(panel: number | undefined, x: number, y: number): void;
  press(): void;
  release(): void;
  remove(): void;
  resize(): void;
}

function placed({ column, rows }: Area): string {
  return `grid-area: ${String(rows.start + 1)} / ${String(column + 1)} / ${String(rows.end + 1)}`;
}

/** The browser snaps each edge to a device pixel. A canvas of any other size would be stretched, and blur. */
function devicePixels(canvas: HTMLCanvasElement): [number, number] {
  const { left, top, right, bottom } = canvas.getBoundingClientRect();
  const snap = (edge: number): number => Math.round(edge * devicePixelRatio);
  return [snap(right) - snap(left), snap(bottom) - snap(top)];
}

export class Stage {
  readonly #root: HTMLElement;
  readonly #tip: HTMLElement;
  readonly #events: StageEvents;
  readonly #darkness = matchMedia("(prefers-color-scheme: dark)");
  #pointer = { panel: -1, x: 0, y: 0 };

  constructor(root: HTMLElement, tip: HTMLElement, events: StageEvents) {
    this.#root = root;
    this.#tip = tip;
    this.#events = events;
    const redraw = (): void => events.resize();
    new ResizeObserver(redraw).observe(root);
    this.#darkness.addEventListener("change", redraw);
    // Zooming, or moving to another screen, changes the pixel ratio.
    addEventListener("resize", redraw);
  }

  draw(lab: Lab, playhead: number, report: Report): void {
    const layout = lab.layout();
    const tracks = (sizes: number[]): string => sizes.map((size) => `minmax(0, ${String(size)}fr)`).join(" ");
    this.#root.style.setProperty("--columns", tracks(layout.columns));
    this.#root.style.setProperty("--rows", tracks(layout.rows));
    const tables =
      layout.panels.length === 0
        ? nothing
        : html`<div
            class="notes"
            tabindex="0"
            role="group"
            aria-label="Numbers"
            style=${placed(layout.notes)}
          >
            ${notes(report)}
          </div>`;
    render(
      html`${layout.panels.map((cell, index) => this.#canvas(cell, index, layout.rows))}${tables}`,
      this.#root,
    );

    const canvases = [...this.#root.querySelectorAll("canvas")];
    // On a large screen the type and the lines grow too, so that the back of a room can read them.
    const scale = devicePixelRatio * this.#zoom();
    const sizes = canvases.map(devicePixels);
    canvases.forEach((canvas, index) => {
      const [width = 1, height = 1] = sizes[index] ?? [];
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
      if (width > 0 && height > 0) lab.draw(index, canvas, playhead, scale, this.#darkness.matches);
    });
    this.#showHover(lab.hover());
  }

  #zoom(): number {
    return parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
  }

  #canvas({ panel, area, isPinned }: Cell, index: number, rows: number[]): TemplateResult {
    const events = this.#events;
    const move = (event: PointerEvent): void => {
      this.#pointer = { panel: index, x: event.clientX, y: event.clientY };
      events.point(index, event.offsetX / this.#zoom(), event.offsetY / this.#zoom());
    };
    const press = (event: PointerEvent): void => {
      if (event.button !== 0) return;
      move(event);
      (event.target as HTMLElement).setPointerCapture(event.pointerId);
      events.press();
    };
    // A finger leaves as soon as it lifts, and what it tapped should stay lit.
    const leave = (event: PointerEvent): void => {
      if (event.pointerType !== "touch") events.point(undefined, 0, 0);
    };
    const height =
      rows.slice(area.rows.start, area.rows.end).reduce((total, row) => total + row, 0) /
      rows.reduce((total, row) => total + row, 0);
    return html`<canvas
      role="img"
      data-panel=${panel.name}
      aria-label=${(isPinned ? "Pinned run: " : "") + panel.summary}
      style="${placed(area)}; --height: ${height}"
      @pointermove=${move}
      @pointerdown=${press}
      @pointerup=${() => events.release()}
      @pointercancel=${() => events.release()}
      @pointerleave=${leave}
      @dblclick=${() => events.remove()}
    ></canvas>`;
  }

  #showHover({ tip, canChoose, canDrag }: Hover): void {
    this.#root.style.cursor = canDrag ? "grab" : canChoose ? "pointer" : "";
    this.#tip.hidden = tip === null;
    if (tip === null) return;
    this.#tip.textContent = tip;
    const { x, y } = this.#pointer;
    const { offsetWidth: width, offsetHeight: height } = this.#tip;
    const left = x + 16 + width > innerWidth ? Math.max(0, x - 16 - width) : x + 16;
    this.#tip.style.translate = `${String(left)}px ${String(Math.min(y + 14, innerHeight - height))}px`;
  }
}
