// Keeps the URL and the picture the same, so that Reload restores it and Back undoes a change.
import type { Workspace } from "../workspace.ts";

/** Safari refuses more than about ten history calls a second. */
const WRITING_MS = 150;

interface Entry {
  /** What did not fit in the fragment. */
  overflow: string | null;
  /** If so, a heavy scene need not ask again on the way back. */
  hasRun: boolean;
}

export function pageAddress(): string {
  return location.href.replace(/#.*/, "");
}

export class Address {
  readonly #workspace: Workspace;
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
      this.#read();
      if ((history.state as Entry | null)?.hasRun) workspace.act(() => workspace.lab.releaseHold());
    });
    if (location.hash.length > 1) this.#read();
  }

  /** Call after each drawing. */
  follow(hasChanged: boolean): void {
    const seen = JSON.stringify(this.#workspace.cue);
    if (hasChanged || seen !== this.#seen) this.#pending ??= setTimeout(() => this.#flush(), WRITING_MS);
    this.#seen = seen;
  }

  #read(): void {
    const overflow = (history.state as Entry | null)?.overflow;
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
    try {
      history[isNew ? "pushState" : "replaceState"](
        { overflow, hasRun: !workspace.status.isHeld } satisfies Entry,
        "",
        `${pageAddress()}#${fragment}`,
      );
      if (isNew || written.setup !== last.setup || !this.#written) this.#written = written;
    } catch {
      workspace.session.notice ??=
        "The browser would not keep this scene in its address. Share can save it as a file.";
    }
  }
}
