// Assembles the app inside an element, and listens for keys, clicks and dropped files.
import { html } from "lit";
import { Importer } from "../data/importer.ts";
import { ExportDialog } from "../export/dialog.ts";
import { explainWithin } from "../glossary/glossary.ts";
import { Guide } from "../lessons/guide.ts";
import { isSceneOrLesson, openSceneOrLesson } from "../share/files.ts";
import { downloads, downloadWarning } from "../share/sandbox.ts";
import { Workspace } from "../workspace.ts";
import { Appearance } from "./appearance.ts";
import { Controls } from "./controls.ts";
import { Dialog } from "./dialog.ts";
import type { Actions } from "./header.ts";
import { listenForFiles } from "./incoming.ts";
import { isTaken, keyList, press } from "./keys.ts";
import { closeMenusWhenDone, pressInMenu } from "./menu.ts";
import { watchPixelRatio } from "./scale.ts";
import { Screen } from "./screen.ts";
import { steadySliders } from "./sliders.ts";

/** The longest that printing waits for one embed's run. */
const PRINTING_MS = 3000;

export class App {
  readonly root = Object.assign(document.createElement("div"), {
    className: "lab",
    tabIndex: -1,
    lang: "en",
  });
  readonly workspace: Workspace;
  readonly appearance: Appearance;
  readonly guide: Guide;
  readonly controls: Controls;
  readonly screen: Screen;
  readonly askForData: () => void;
  /** The buttons in the top bar. The page adds its own. */
  readonly actions: Actions = { start: [], learn: [], share: [], end: [] };
  readonly #keys: Dialog;
  readonly #closer = new AbortController();

  /**
   * `host` is the element that goes full screen. In a shadow root, the app handles only keys that are pressed within
   * it.
   */
  constructor(host: HTMLElement) {
    const { root } = this;
    const { signal } = this.#closer;
    (host.shadowRoot ?? host).replaceChildren(root);
    const workspace = new Workspace(() => this.screen.invalidate());
    const redraw = (): void => workspace.act();
    this.workspace = workspace;
    this.appearance = new Appearance(host, redraw, signal);
    this.guide = new Guide(workspace);
    const importer = new Importer(root, {
      names: () => workspace.lab.page().names,
      setData: (data) => workspace.execute({ edit: { importData: data } }),
    });
    this.askForData = () => importer.open();
    this.controls = new Controls(workspace, importer);
    this.screen = new Screen(this, this.controls);

    const exports = new ExportDialog(root, workspace);
    this.screen.onRunDrawn = () => exports.refresh();
    this.#keys = new Dialog(root, "Keys", "keys");
    this.actions.share.push({
      label: "Export",
      hint: "Save a figure, an animation or the numbers",
      act: () => exports.open(this.screen.stage.solo),
    });
    this.actions.end.push(
      { label: "Present", act: () => this.appearance.togglePresenting() },
      { label: "Keys", icon: "help", act: () => this.#keys.show(keyList()) },
    );

    const withWholeEngine = async (action: () => unknown): Promise<unknown> =>
      (await workspace.session.completeEngine()) && action();
    const focusScope: GlobalEventHandlers = host.shadowRoot ? root : document;
    listenForFiles(root, focusScope, {
      file: (file) => void withWholeEngine(() => this.#takeFile(file, importer)),
      text: (text) => void withWholeEngine(() => importer.openText(text)),
    });
    focusScope.addEventListener("keydown", (event) => this.#onKey(event));
    root.addEventListener("click", (event) => this.#onClick(event), { capture: true });
    closeMenusWhenDone(root, signal);
    steadySliders(root);
    explainWithin(root);
    // Slides are stretched to fit the window, which changes no element's own size.
    addEventListener("resize", redraw, { signal });
    watchPixelRatio(redraw, signal);
    downloads.addEventListener("download", () => this.#explainDownload(), { signal });
  }

  /** Runs the scene and draws it at once: where it is paused, or else at its end. */
  drawForPrint(): void {
    const { playback, session } = this.workspace;
    if (playback.isPlaying) playback.seekEnd();
    session.guard(() => session.finishNow(PRINTING_MS, playback.wanted));
    this.screen.drawNow();
  }

  /** Returns the keyboard focus to the surrounding page. */
  releaseFocus(): void {
    for (const dialog of this.root.querySelectorAll("dialog")) dialog.close();
    (this.root.matches(":focus") ? this.root : this.root.querySelector<HTMLElement>(":focus"))?.blur();
  }

  close(): void {
    this.screen.setInSight(false);
    this.#closer.abort();
    this.workspace.session.close();
    this.root.remove();
  }

  #explainDownload(): void {
    // Every download starts in a dialog, so this tells which of a page's embeds it belongs to.
    const warning = this.root.querySelector("dialog[open]") ? downloadWarning() : undefined;
    if (warning === undefined) return;
    const dialog = new Dialog(this.root, "Download", "download");
    dialog.element.addEventListener("close", () => dialog.element.remove());
    dialog.show(html`<p role="alert">${warning}</p>`);
  }

  async #takeFile(file: File, importer: Importer): Promise<void> {
    if (!(await isSceneOrLesson(file))) {
      importer.openFile(file);
      return;
    }
    for (const dialog of this.root.querySelectorAll("dialog")) dialog.close();
    const refusal = await openSceneOrLesson(this.workspace, file);
    if (refusal !== undefined) this.workspace.tell(refusal);
  }

  /** Moves the focus off a clicked button, so that Space and the arrow keys still control playback. */
  #onClick({ detail, target }: MouseEvent): void {
    if (detail > 0 && (target as Element).closest("button:not(dialog *)"))
      this.root.focus({ preventScroll: true });
  }

  #onKey(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (pressInMenu(this.root, event.key)) {
      event.preventDefault();
      event.stopPropagation();
      return;
    }
    // Slides around an embed have their own shortcuts, and must not receive the keys that the embed uses.
    if (isTaken(event)) {
      event.stopPropagation();
      return;
    }
    const { workspace, appearance, guide } = this;
    workspace.act(() => {
      if (!press(event.key, { workspace, appearance, guide, showKeys: () => this.#keys.show(keyList()) }))
        return;
      event.preventDefault();
      event.stopPropagation();
    });
  }
}
