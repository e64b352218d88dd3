// Keeps the URL and the picture the same, so that Reload restores it and Back undoes a change.
import type { Workspace } from "../workspace.ts";
import { Journal } from "./journal.ts";

/** Changes that come closer together than this are written as one. */
const WRITING_MS = 150;
const REFUSED = "The browser would not keep this scene in its address. Share can save it as a file.";

export function pageAddress(): string {
  return location.href.replace(/#.*/, "");
}

export class Address {
  readonly #workspace: Workspace;
  readonly #journal = new Journal((isRefused) => this.#report(isRefused));
  #pending: ReturnType<typeof setTimeout> | undefined;
  #seen = "";
  /** The current entry's setup without its playhead, and the change that led to it. */
  #written: { setup: string; change: number } | undefined;

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
    workspace.beforeChange = () => this.#flush();
    addEventListener("popstate", () => {
      clearTimeout(this.#pending);
      this.#pending = undefined;
      this.#journal.abandon();
      const { overflow, hasRun } = this.#journal.read();
      this.#read(overflow);
      if (hasRun) workspace.act(() => workspace.lab.releaseHold());
    });
    if (location.hash.length > 1) this.#read(this.#journal.read().overflow);
  }

  /** Call after each drawing. */
  follow(hasChanged: boolean): void {
    const seen = JSON.stringify(this.#workspace.cue);
    if (hasChanged || seen !== this.#seen) this.#pending ??= setTimeout(() => this.#flush(), WRITING_MS);
    this.#seen = seen;
  }

  #report(isRefused: boolean): void {
    const { session } = this.#workspace;
    session.guard(() => {
      if (isRefused) session.notice ??= REFUSED;
      else if (session.notice === REFUSED) session.notice = undefined;
    });
  }

  #read(overflow: string | undefined): void {
    const fragment = location.hash.slice(1);
    this.#written = undefined;
    if (fragment === "") return;
    const refusal = this.#workspace.open((lab) => (overflow ? lab.open(overflow) : lab.openLink(fragment)));
    if (refusal !== undefined) this.#workspace.brokenBy = refusal;
  }

  #flush(): void {
    if (this.#pending === undefined) return;
    clearTimeout(this.#pending);
    this.#pending = undefined;
    const workspace = this.#workspace;
    // A broken link stays in the address bar, where it can be mended.
    if (workspace.brokenBy !== undefined) return;
    const { fragment, overflow } = workspace.link();
    const written = {
      setup: JSON.stringify(workspace.link({ playhead: null, speed: null, panel: null })),
      change: workspace.changes,
    };
    const last = this.#written ?? written;
    // In an iframe, new entries would take over the Back button of the page around it.
    const isNew = written.setup !== last.setup && written.change !== last.change && window.parent === window;
    const entry = { overflow, hasRun: !workspace.status.isHeld };
    this.#journal.write({ address: `${pageAddress()}#${fragment}`, entry, isNew });
    if (written.setup !== last.setup || !this.#written) this.#written = written;
  }
}
