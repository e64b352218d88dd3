// A printable handout of a lesson. Each step is run in a separate workspace, and is printed with its figure. The
// figures reveal the answers, so the questions come first and the answer key comes last.
import { html, nothing, type TemplateResult } from "lit";
import { type Figure, paint } from "../export/makers.ts";
import type { StepContent } from "../types/page.ts";
import { alertFor, Dialog } from "../ui/dialog.ts";
import { startTypesetting } from "../ui/formula.ts";
import { flat } from "../ui/rich.ts";
import { isAmong, Workspace } from "../workspace.ts";
import { phrase, prose } from "./prose.ts";

const FIGURE: Figure = { panel: undefined, options: { size: [760, 400], theme: "light" } };
const POLL_MS = 30;

interface HandoutStep {
  card: StepContent;
  /** The figure, or `undefined` for an expensive scene, which runs only on request. */
  figure: HTMLCanvasElement | undefined;
  /** The labels of the controls that the step's exercise lets the reader change. */
  free: string[];
}

const plain = (text: string): string => text;

function letter(index: number): string {
  return `(${String.fromCharCode(97 + (index % 26))})`;
}

function prediction({ card: { step, question } }: HandoutStep): TemplateResult | typeof nothing {
  if (!question) return nothing;
  const choices = question.choices.map(
    (choice, index) => html`<span>${letter(index)} ${phrase(choice)}</span>`,
  );
  return html`<p class="verdict">For step ${step + 1}: ${phrase(question.text)} ${choices}</p>`;
}

function section({
  card: { step, title, text, derivation, task },
  figure,
  free,
}: HandoutStep): TemplateResult {
  return html`<section>
    <h3>${step + 1}. ${phrase(title)}</h3>

    ${figure ?? html`<p class="hint">This step’s scene is expensive to run, so its figure is left out.</p>`}
    <div>
      ${prose(text, plain)}
      ${task && html`<p><b>Goals:</b> ${task.goals.map(({ label }) => html`<span>☐ ${phrase(label)} </span>`)}</p>`}
      ${free.length === 0 ? nothing : html`<p><b>You may change:</b> ${free.join(", ")}.</p>`}
    </div>
    ${derivation === "" ? nothing : html`<div class="derivation">${prose(derivation, plain)}</div>`}
  </section>`;
}

function answer({ card: { step, question } }: HandoutStep): TemplateResult | typeof nothing {
  return question ? html`<span>${step + 1}: ${letter(question.answer)}. </span>` : nothing;
}

export class Handout {
  readonly #dialog: Dialog;
  #openings = 0;

  constructor(root: HTMLElement) {
    this.#dialog = new Dialog(root, "Handout", "handout");
  }

  /** `lesson` is a lesson object, or the name of a built-in lesson. */
  async open(lesson: unknown): Promise<void> {
    const [opening, steps] = [++this.#openings, [] as HandoutStep[]];
    const isWanted = (): boolean => opening === this.#openings && this.#dialog.element.open;
    const workspace = new Workspace(() => undefined);
    const { session } = workspace;
    startTypesetting();
    this.#draw(steps);
    let failure = workspace.open((lab) => lab.open(JSON.stringify({ lesson })));
    while (failure === undefined && isWanted()) {
      do {
        await new Promise((resolve) => setTimeout(resolve, POLL_MS));
        session.update(0);
      } while (isWanted() && (session.status.isChanging || session.status.jobs.length > 0));
      const playhead = workspace.playback.isPlaying ? session.status.end : workspace.playhead;
      const figure = session.status.isHeld ? undefined : paint(workspace, FIGURE, playhead, 2.5);
      const card = workspace.lab.stepContent(playhead);
      if (!card || !isWanted()) break;
      if (figure)
        Object.assign(figure, { role: "img", ariaLabel: workspace.lab.layout().panels[0]?.panel.summary });
      const free = workspace.lab.page().controls.filter(({ path }) => isAmong(path, card.task?.free ?? []));
      steps.push({ card, figure, free: free.map(({ label }) => flat(label)) });
      this.#draw(steps);
      if (card.step + 1 === card.steps) break;
      failure = session.notice ?? workspace.open((lab) => lab.goToStep(card.step + 1));
    }
    session.close();
    if (isWanted()) this.#draw(steps, failure);
  }

  #draw(steps: HandoutStep[], failure?: string): void {
    const last = steps.at(-1)?.card;
    const asks = steps.some(({ card }) => card.question);
    const isWhole = last?.steps === steps.length;
    this.#dialog.show(
      html`<div class="actions">
          <button class="primary" ?disabled=${!isWhole} @click=${() => print()}>Print, or save as PDF</button>
          <span class="hint" role="status"
            >${isWhole || failure !== undefined ? "" : `Drawing step ${String(steps.length + 1)}…`}</span
          >
        </div>
        ${alertFor(failure)}
        <article>
          <h2>${phrase(last?.lesson ?? "")}</h2>
          ${
            asks
              ? html`<div class="predictions">
                  <h3>Predict before you read on</h3>
                  ${steps.map(prediction)}
                </div>`
              : nothing
          }
          ${steps.map(section)} ${asks ? html`<p class="hint">Answers. ${steps.map(answer)}</p>` : nothing}
          ${last?.references.map((reference) => html`<p class="hint">${reference}</p>`)}
        </article>`,
    );
  }
}
