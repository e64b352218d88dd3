// The Lessons dialog: the built-in course, and a teacher's own lesson.
import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { describeFailure } from "../engine/failure.ts";
import { checkLesson, course } from "../engine/pkg/particlescope.js";
import { downloadJson, openOwnFile, readObject } from "../share/files.ts";
import { alertFor, Dialog, fileButton } from "../ui/dialog.ts";
import type { Workspace } from "../workspace.ts";
import { Draft, type Lesson, type Step } from "./draft.ts";
import type { Guide } from "./guide.ts";

function typedIn(event: Event): string {
  return (event.target as HTMLInputElement).value;
}

export class LessonsDialog {
  readonly #dialog: Dialog;
  readonly #workspace: Workspace;
  readonly #guide: Guide;
  readonly #draft = new Draft();
  #isBuilding = false;
  #failure: string | undefined;

  constructor(root: HTMLElement, workspace: Workspace, guide: Guide) {
    this.#dialog = new Dialog(root, "Lessons", "lessons");
    this.#workspace = workspace;
    this.#guide = guide;
  }

  open(): void {
    void this.#do(() => this.#draft.reload());
  }

  async #do(action: () => unknown): Promise<void> {
    this.#failure = undefined;
    try {
      await action();
    } catch (error) {
      this.#failure = describeFailure(error);
    }
    this.#draw();
  }

  #leaveUnless(refusal: string | undefined): void {
    this.#failure = refusal;
    if (refusal === undefined) this.#dialog.leave();
    else this.#draw();
  }

  #picture(): Step {
    const { lab, cue } = this.#workspace;
    return JSON.parse(lab.stored(JSON.stringify(cue))) as Step;
  }

  #course(): TemplateResult {
    const entry = ([name, title, summary]: [string, string, string], index: number): TemplateResult =>
      html`<li>
        <button
          aria-current=${this.#guide.card?.number === index + 1}
          @click=${() => this.#leaveUnless(this.#guide.start(name))}
        >
          <span class="number">${index + 1}</span><b>${title}</b><span class="hint">${summary}</span>
        </button>
      </li>`;
    return html`<ol class="course">
      ${course().map(entry)}
    </ol>`;
  }

  #step(step: Step, index: number): TemplateResult {
    const draft = this.#draft;
    const place = `step ${String(index + 1)}`;
    const write = (field: "title" | "text") => (event: Event) =>
      this.#do(() => draft.splice(index, 1, [{ ...step, [field]: typedIn(event) }]));
    const button = (label: string, action: () => void, isOff = false): TemplateResult =>
      html`<button aria-label="${label}: ${place}" ?disabled=${isOff} @click=${() => this.#do(action)}>
        ${label}
      </button>`;
    return html`<li>
      <input
        type="text"
        aria-label="Title of ${place}"
        placeholder="Title"
        .value=${live(step.title ?? "")}
        @input=${write("title")}
      />
      <textarea
        aria-label="Notes for ${place}"
        placeholder="Notes"
        rows="3"
        .value=${live(step.text ?? "")}
        @input=${write("text")}
      ></textarea>
      <div class="actions">
        <button
          aria-label="Show: ${place}"
          @click=${() => this.#leaveUnless(this.#guide.start(draft.lesson, index + 1))}
        >
          Show
        </button>
        ${button("Use the current picture", () => draft.replacePicture(index, this.#picture()))}
        ${button("Up", () => draft.swapWithNext(index - 1), index === 0)}
        ${button("Down", () => draft.swapWithNext(index), index + 1 === draft.lesson.steps.length)}
        ${button("Remove", () => draft.splice(index, 1, [], true))}
      </div>
    </li>`;
  }

  async #append(file: File): Promise<void> {
    const lesson = await readObject(file);
    checkLesson(JSON.stringify(lesson));
    this.#draft.append(lesson as Lesson);
  }

  #builder(): TemplateResult {
    const draft = this.#draft;
    const { lesson, undone } = draft;
    const isEmpty = lesson.steps.length === 0;
    const add = (): void => {
      const picture = this.#picture();
      draft.splice(lesson.steps.length, 0, [
        { title: String(picture["example"] ?? picture["view"]), text: "", ...picture },
      ]);
    };
    const save = (): void => {
      checkLesson(JSON.stringify(lesson));
      downloadJson("lesson.json", lesson);
    };
    return html`<p class="hint">
        Set up a picture, come back here, and add it. In notes, \\(x^2\\) is a formula, and {{particles}},
        {{ess}} or {{logLikelihood}} is a number from the run.
      </p>
      <input
        type="text"
        aria-label="Lesson title"
        placeholder="Lesson title"
        .value=${live(lesson.title ?? "")}
        @input=${(event: Event) => this.#do(() => draft.set({ ...lesson, title: typedIn(event) }))}
      />
      ${
        isEmpty
          ? nothing
          : html`<ol class="steps">
              ${lesson.steps.map((step, index) => this.#step(step, index))}
            </ol>`
      }
      <div class="actions">
        <button class="primary" @click=${() => this.#do(add)}>Add the current picture</button>
        ${fileButton("Add a lesson file's steps…", (file) => void this.#do(() => this.#append(file)), ".json")}
        <button ?disabled=${isEmpty} @click=${() => this.#do(save)}>Save lesson</button>
        <button ?disabled=${isEmpty} @click=${() => this.#do(() => draft.set(new Draft().lesson, true))}>
          Clear
        </button>
        ${undone ? html`<button @click=${() => this.#do(() => draft.set(undone))}>Undo</button>` : nothing}
      </div>
      ${draft.isKept ? nothing : html`<p class="warning">The browser will not keep this lesson. Save it before you leave.</p>`}`;
  }

  #draw(): void {
    const side = (label: string, isBuilding: boolean): TemplateResult =>
      html`<button
        aria-pressed=${isBuilding === this.#isBuilding}
        @click=${() => this.#do(() => (this.#isBuilding = isBuilding))}
      >
        ${label}
      </button>`;
    const open = async (file: File): Promise<void> =>
      this.#leaveUnless(await openOwnFile(this.#workspace, file));
    this.#dialog.show(
      html`<div class="actions last">
          <div class="segments">${side("The course", false)}${side("Make your own", true)}</div>
          ${fileButton("Open a lesson…", (file) => void open(file), ".json")}
        </div>
        ${this.#isBuilding ? this.#builder() : this.#course()}
        ${alertFor(this.#failure?.replace(/^lesson\.steps\[(\d+)\]/, (_, index: string) => `Step ${String(Number(index) + 1)}`))}`,
    );
  }
}
