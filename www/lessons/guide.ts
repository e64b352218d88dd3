// The open lesson: its card beside the picture, the question before a surprise, and moving between steps.
import { html, nothing, type TemplateResult } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { glossed } from "../glossary/glossary.ts";
import type { Assignment, Card, Question } from "../types/page.ts";
import { iconButton } from "../ui/icons.ts";
import { rich } from "../ui/rich.ts";
import { isAmong, type Workspace } from "../workspace.ts";
import { phrase, prose } from "./prose.ts";

function keyOf({ lesson, step, question }: Card): string {
  return JSON.stringify([lesson, step, question?.text]);
}

function verdict({ text, choices, answer }: Question, guess: number | null | undefined): TemplateResult {
  const opening = guess === answer ? "You were right:" : "The answer:";
  const wrong = guess == null || guess === answer ? undefined : choices[guess];
  return html`<div class="verdict">
    <p class="hint">${phrase(text)}${wrong === undefined ? nothing : html` You said “${phrase(wrong)}”.`}</p>
    <p><b>${opening}</b> ${phrase(choices[answer] ?? "")}</p>
  </div>`;
}

export class Guide {
  card: Card | null = null;
  readonly #workspace: Workspace;
  /** Null where the reader went on without guessing. */
  readonly #guesses = new Map<string, number | null>();

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  /** The question that must be met before the picture is shown. */
  get asking(): Question | undefined {
    const { card } = this;
    return card?.question && !this.#guesses.has(keyOf(card)) ? card.question : undefined;
  }

  /** Whether this control belongs on the card, as part of an exercise. */
  asksFor(path: string): boolean {
    return isAmong(path, this.card?.task?.free ?? []);
  }

  update(): void {
    this.card = this.#workspace.lab.card(this.#workspace.playhead);
  }

  start(lesson: unknown, step = 1): string | undefined {
    this.#guesses.clear();
    return this.#workspace.openWithin((lab) => lab.open(JSON.stringify({ lesson, step })));
  }

  /** As a clicker does. Returns whether there was anywhere to go. */
  turn(direction: 1 | -1): boolean {
    this.update();
    const { card } = this;
    if (!card) return false;
    const [step, neighbour] = [card.step + direction, card.neighbours[direction > 0 ? 1 : 0]];
    if (direction > 0 && this.asking) this.#guess(null);
    else if (step >= 0 && step < card.steps) this.#goTo(step);
    else if (neighbour === null) return false;
    else {
      this.start(neighbour);
      this.update();
      if (direction < 0) this.#goTo((this.card?.steps ?? 1) - 1);
    }
    return true;
  }

  /** Returns whether the question has such a choice. */
  answer(choice: number): boolean {
    const isOffered = this.asking?.choices[choice] !== undefined;
    if (isOffered) this.#guess(choice);
    return isOffered;
  }

  #goTo(step: number): void {
    this.#workspace.openWithin((lab) => lab.goToStep(step));
  }

  #guess(choice: number | null): void {
    this.#workspace.act(() => this.card && this.#guesses.set(keyOf(this.card), choice));
  }

  #change(action: "solve" | "closeLesson"): void {
    const workspace = this.#workspace;
    const refusal = workspace.change(() => {
      workspace.lab[action]();
      return undefined;
    });
    if (refusal !== undefined) workspace.tell(refusal);
  }

  question({ text, choices }: Question): TemplateResult {
    return html`<p class="eyebrow">Predict first</p>
      <p class="lead">${phrase(text)}</p>
      <div class="choices">
        ${choices.map((choice, index) => html`<button @click=${() => this.#guess(index)}>${phrase(choice)}</button>`)}
      </div>`;
  }

  #task({ goals, offLimits, moral, hasSolution }: Assignment): TemplateResult {
    return html`<div class="task ${moral === null ? "" : "done"}" role="status">
      ${goals.map(({ label, value, isMet }) => html`<p class="goal"><span role="img" aria-label=${isMet ? "Met" : "Not met"}>${isMet ? "✓" : "○"}</span><span>${phrase(label, glossed)}</span><b>${value}</b></p>`)}
      ${offLimits === null ? nothing : html`<p class="warning">This exercise holds ${rich(offLimits)} fixed. Put it back, or return to the step.</p>`}
      ${moral === null ? nothing : html`<p><b>Done.</b> ${phrase(moral)}</p>`}
      ${moral === null && hasSolution ? html`<button @click=${() => this.#change("solve")}>Show me</button>` : nothing}
    </div>`;
  }

  #body(card: Card, controls: unknown): TemplateResult {
    const { question, text, task, references } = card;
    if (this.asking) return html`<p class="hint">Make a prediction, and the picture will appear.</p>`;
    return html`${question ? verdict(question, this.#guesses.get(keyOf(card))) : nothing} ${prose(text)}
      <div class="settings key">${controls}</div>
      ${task ? this.#task(task) : nothing}
      ${
        references.length === 0
          ? nothing
          : html`<details>
              <summary>References</summary>
              ${references.map((reference) => html`<p class="hint">${reference}</p>`)}
            </details>`
      }`;
  }

  /** `controls` are its stage's, and those that it has asked for. */
  draw(controls: unknown): TemplateResult | typeof nothing {
    const { card } = this;
    if (!card) return nothing;
    const { number, step, steps, neighbours } = card;
    const isLast = step + 1 === steps;
    const onward = this.asking
      ? "Skip"
      : !isLast
        ? "Next"
        : neighbours[1] === null
          ? "Finish"
          : "Next lesson";
    return html`<div class="heading">
        <p class="eyebrow">${number === null ? "" : `${String(number)}. `}${card.lesson}</p>
        ${iconButton("Leave the lesson", "close", () => this.#change("closeLesson"))}
      </div>
      ${keyed(
        keyOf(card),
        html`<div class="words" tabindex="0" role="group" aria-label="This step">
          <h2>${phrase(card.title)}</h2>
          ${this.#body(card, controls)}
        </div>`,
      )}
      <div class="actions">
        <button ?disabled=${step === 0 && neighbours[0] === null} @click=${() => this.turn(-1)}>Back</button>
        <span class="hint" role="status"
          >${step + 1} of ${steps}<span class="unseen">: ${card.title}</span></span
        >
        ${card.isChanged ? html`<button @click=${() => this.#goTo(step)}>Return to step</button>` : nothing}
        <button class="primary" @click=${() => this.turn(1) || this.#change("closeLesson")}>${onward}</button>
      </div>`;
  }
}
