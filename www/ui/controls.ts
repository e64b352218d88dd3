// Draws the controls that the engine lists, each with any error beside it.
import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { repeat } from "lit/directives/repeat.js";
import { set, valueSetAt } from "../commands.ts";
import type { Importer } from "../data/importer.ts";
import { Typing } from "../editor/typing.ts";
import type { Command, Control, Group, Input, Slider } from "../types/page.ts";
import type { Workspace } from "../workspace.ts";
import { formula } from "./formula.ts";
import { iconButton } from "./icons.ts";
import { formatNumber, parseNumber, positionOf, POSITIONS, valueAt } from "./numbers.ts";
import { explained, flat, rich } from "./rich.ts";

/** The control that chooses the step of an analysis. */
const STEP = "options.step";

type Of<Kind extends Input["kind"]> = Extract<Input, { kind: Kind }>;

/** Text that the user has typed, and that is not yet part of the scene. Saved work holds it in this form. */
export interface Unfinished {
  /** The text of each field of a user-defined model, by the field's name. */
  fields: Record<string, string>;
  formula: { path: string; text: string } | null;
}

export class Controls {
  readonly typing: Typing;
  readonly importer: Importer;
  readonly #workspace: Workspace;
  #refused: { path: string; reason: string; typed: string | undefined } | undefined;
  /** The text that is being typed in an input, which a redraw during playback must not erase. */
  #halfTyped: { path: string; text: string } | undefined;
  /** A formula that is still being typed, or has been refused. */
  #formula: Unfinished["formula"] = null;
  /** The value of `workspace.openings` at the last call of `catchUp`. */
  #openings = 0;
  /**
   * The slider that was last moved. Its position is kept because many positions round to one value, so the arrow keys
   * could not otherwise move it. Its range is kept because a user-defined parameter's range follows its value.
   */
  #thumb: { path: string; position: number; slider: Slider } | undefined;

  constructor(workspace: Workspace, importer: Importer) {
    this.#workspace = workspace;
    this.importer = importer;
    this.typing = new Typing(workspace);
  }

  /** Carries out the command of a button or a switch, or of the menu's choice at `index`. */
  #activate({ path, commands }: Control, index = 0): void {
    const command = commands[index];
    if (command !== undefined) this.execute(command, path);
  }

  /** A refusal is shown beside the control at `path`, with the text that was `typed` there. */
  execute(command: Command, path = "", typed?: string): void {
    if (command === "openImporter") {
      this.#workspace.act(() => this.importer.open());
      return;
    }
    if (command === "openEditor") {
      this.typing.setOpen(true);
      return;
    }
    const isGradual = typed === undefined && path === this.#thumb?.path;
    const reason = this.#workspace.execute(command, isGradual ? path : undefined);
    if (reason === undefined && [this.#formula?.path, "model.shape"].includes(path)) this.#formula = null;
    if (path === STEP && reason === undefined) this.#workspace.playback.begin(this.#workspace.playback.speed);
    if (path === "model.name" || path === "kept.open") {
      this.forget();
      this.typing.isOpen = valueSetAt(command, path) === "custom" && reason === undefined;
    }
    this.#refused = reason === undefined ? undefined : { path, reason, typed };
  }

  /** Clears all unfinished input. Call this when the whole scene has been replaced. */
  forget(): void {
    this.typing.forget();
    this.#thumb = this.#refused = this.#halfTyped = undefined;
    this.#formula = null;
  }

  /** Forgets what was typed over a scene that has since been replaced. */
  catchUp(): void {
    if (this.#openings !== this.#workspace.openings) this.forget();
    this.#openings = this.#workspace.openings;
  }

  unfinished(): Unfinished {
    this.catchUp();
    return { fields: this.typing.drafts, formula: this.#formula };
  }

  restore({ fields, formula }: Unfinished): void {
    this.catchUp();
    this.typing.restore(fields);
    this.#formula = formula;
  }

  #refusalOf(path: string): TemplateResult | typeof nothing {
    return this.#refused?.path === path
      ? html`<p class="refusal" id="${path}-refusal" role="alert">${rich(this.#refused.reason)}</p>`
      : nothing;
  }

  group(controls: Control[], group: Group): unknown {
    return this.list(controls.filter((control) => control.group === group && this.typing.isInSight(control)));
  }

  /** `below` renders anything else that belongs under a control. */
  list(controls: Control[], below: (control: Control) => unknown = () => nothing): unknown {
    const draw = (control: Control): TemplateResult =>
      html`<div class="control ${control.input.kind}" data-path=${control.path}>
        ${this.#input(control)} ${control.hint === null ? nothing : html`<p class="hint">${control.hint}</p>`}
        ${this.#refusalOf(control.path)} ${below(control)}
      </div>`;
    return repeat(controls, (control) => control.path, draw);
  }

  #label({ path, label, canSweep }: Control, words: unknown = explained(label)): TemplateResult {
    const element = html`<label for=${path}>${words}</label>`;
    if (!canSweep || this.#workspace.isHidden("sweep")) return element;
    const sweep = (): void => {
      const reason = this.#workspace.execute({ startSweep: path });
      this.#refused = reason === undefined ? undefined : { path, reason, typed: undefined };
    };
    return html`<span class="named"
      >${element}${iconButton(`Sweep: what if ${flat(label)} were different?`, "sweep", sweep)}</span
    >`;
  }

  #input(control: Control): TemplateResult {
    const { path, label, input } = control;
    switch (input.kind) {
      case "number":
        return this.#number(control, input);
      case "choice":
        return control.group === "display" && (input.choices.length <= 4 || path === STEP)
          ? this.#segments(control, input)
          : this.#menu(control, input);
      case "line":
        return this.typing.draw(control, input);
      case "expression":
        return this.#expression(control, input);
      case "text":
        return this.#text(control, input);
      case "switch":
        return html`${this.#label(control, rich(label))}
          <input
            id=${path}
            type="checkbox"
            .checked=${live(input.value)}
            @change=${() => this.#activate(control)}
          />`;
      case "button":
        return html`<button aria-pressed=${input.pressed ?? nothing} @click=${() => this.#activate(control)}>
          ${rich(label)}
        </button>`;
    }
  }

  /** Renders a label and a box of text. `read` turns what was typed into the control's value. */
  #box(
    control: Control,
    text: string,
    read: (typed: string) => unknown,
    placeholder?: string,
  ): TemplateResult {
    const { path, field } = control;
    const refused = this.#refused?.path === path ? this.#refused : undefined;
    const halfTyped = this.#halfTyped?.path === path ? this.#halfTyped.text : undefined;
    const type = (event: Event): void => {
      const typed = (event.target as HTMLInputElement).value;
      this.#halfTyped = undefined;
      this.execute(set(field, read(typed)), path, typed);
    };
    return html`${this.#label(control)}
      <input
        id=${path}
        type="text"
        autocomplete="off"
        autocapitalize="off"
        spellcheck="false"
        placeholder=${placeholder ?? nothing}
        aria-invalid=${refused !== undefined}
        aria-describedby=${refused ? `${path}-refusal` : nothing}
        .value=${live(halfTyped ?? refused?.typed ?? text)}
        @input=${(event: Event) => (this.#halfTyped = { path, text: (event.target as HTMLInputElement).value })}
        @blur=${() => (this.#halfTyped = undefined)}
        @change=${type}
      />`;
  }

  #text(control: Control, { value, placeholder, isFixed }: Of<"text">): TemplateResult {
    return isFixed
      ? html`<span class="unseen">${rich(control.label)}</span><span class="fixed">${placeholder}</span>`
      : this.#box(control, value, (typed) => typed, placeholder);
  }

  #number(control: Control, { value, whole, slider: offered }: Of<"number">): TemplateResult {
    const { path, label, field } = control;
    const box = this.#box(control, formatNumber(value, whole), (typed) => parseNumber(typed, whole));
    if (offered === null) return box;

    const thumb =
      this.#thumb?.path === path && valueAt(this.#thumb.position, this.#thumb.slider, whole) === value
        ? this.#thumb
        : undefined;
    const { position, slider } = thumb ?? { position: positionOf(value, offered), slider: offered };
    const slide = (event: Event): void => {
      this.#thumb = { path, position: (event.target as HTMLInputElement).valueAsNumber, slider };
      this.execute(set(field, valueAt(this.#thumb.position, slider, whole)), path);
    };
    const drag = (isDragging: boolean) => (): void => {
      this.#workspace.setDragging(isDragging);
      this.#workspace.act(() => this.#workspace.lab.setDragging(isDragging));
    };
    return html`${box}
      <input
        type="range"
        min="0"
        max=${POSITIONS}
        aria-label=${flat(label)}
        aria-valuetext=${formatNumber(value, whole)}
        .style="--filled: ${position / POSITIONS}"
        .value=${live(String(position))}
        @input=${slide}
        @pointerdown=${drag(true)}
        @pointerup=${drag(false)}
        @pointercancel=${drag(false)}
      />`;
  }

  #expression({ path, label, field }: Control, { value, tex }: Of<"expression">): TemplateResult {
    const refused = this.#refused?.path === path ? this.#refused : undefined;
    const type = (event: Event): void => {
      const typed = (event.target as HTMLTextAreaElement).value;
      if (typed !== (refused?.typed ?? value)) this.execute(set(field, typed), path, typed);
    };
    const note = (event: Event): void => {
      const text = (event.target as HTMLTextAreaElement).value;
      this.#workspace.act(() => (this.#formula = text === value ? null : { path, text }));
    };
    const enter = (event: KeyboardEvent): void => {
      if (event.key !== "Enter" || event.shiftKey) return;
      event.preventDefault();
      type(event);
    };
    return html`<label for=${path}>${explained(label)}</label>
      <textarea
        id=${path}
        rows="3"
        autocapitalize="off"
        spellcheck="false"
        aria-invalid=${refused !== undefined}
        aria-describedby=${refused ? `${path}-refusal` : nothing}
        .value=${live(this.#formula?.path === path ? this.#formula.text : value)}
        @input=${note}
        @keydown=${enter}
        @change=${type}
      ></textarea>
      <div class="typeset">${formula(tex)}</div>`;
  }

  #menu(control: Control, { chosen, choices }: Of<"choice">): TemplateResult {
    const { path } = control;
    const choose = (event: Event): void =>
      this.#activate(control, Number((event.target as HTMLSelectElement).value));
    return html`${this.#label(control)}
      <select
        id=${path}
        ?disabled=${choices.length < 2 && chosen !== null}
        title=${choices.length < 2 ? "This is the only choice that applies here" : nothing}
        @change=${choose}
      >
        ${chosen === null ? html`<option hidden .selected=${live(true)}>${path === "example" ? "Your own scene" : "Choose…"}</option>` : nothing}
        ${choices.map((choice, index) => html`<option value=${index} .selected=${live(index === chosen)}>${path === "data.source" ? choice.label : flat(choice.label)}</option>`)}
      </select>`;
  }

  #segments(control: Control, { chosen, choices }: Of<"choice">): TemplateResult {
    const { path, label } = control;
    return html`<span id=${path}>${explained(label)}</span>
      <div class="segments" role="group" aria-labelledby=${path}>
        ${choices.map((choice, index) => html`<button aria-pressed=${index === chosen} @click=${() => this.#activate(control, index)}>${rich(choice.label)}</button>`)}
      </div>`;
  }
}
