// The parts of the page that change only with the setup, and which of them show.
import { html, nothing, render } from "lit";
import { editorPane } from "../editor/pane.ts";
import { workbench } from "../editor/workbench.ts";
import type { Guide } from "../lessons/guide.ts";
import type { Control } from "../types/page.ts";
import type { Workspace } from "../workspace.ts";
import type { Appearance } from "./appearance.ts";
import type { Controls } from "./controls.ts";
import { type Actions, header } from "./header.ts";
import { showMoreButtons } from "./offers.ts";
import { example, isModelMenu, lead, mainControls, settings, toolbar } from "./sidebar.ts";

export interface Shown {
  root: HTMLElement;
  workspace: Workspace;
  appearance: Appearance;
  guide: Guide;
  actions: Actions;
}

/** Draws each control in exactly one place. Returns the controls that belong on the lesson's card. */
export function drawChrome(
  { root, workspace, appearance, guide, actions }: Shown,
  controls: Controls,
  part: (selector: string) => HTMLElement,
): Control[] {
  const whole = workspace.lab.page();
  const page = { ...whole, controls: whole.controls.filter(({ path }) => !workspace.isHidden(path)) };
  const isTucked = appearance.isPresenting && !appearance.hasSettings;
  const shows = (name: string): boolean => !isTucked && !workspace.isHidden(name);
  const [isFocused, isInLesson] = [page.inSight !== null, guide.card !== null];
  // The workbench always shows its controls, so a stage does not repeat them.
  const inSight = (page.isWorkbench ? [] : (page.inSight ?? []))
    .filter((path) => !guide.holdsFixed(path))
    .flatMap((path) =>
      page.controls.filter((control) => control.path === path && control.group !== "example"),
    );
  const asked = whole.controls.filter(({ path }) => guide.asksFor(path));
  const onCard = [...new Set([...(isInLesson && !workspace.isHidden("sidebar") ? inSight : []), ...asked])];
  const others = page.controls.filter((control) => !inSight.includes(control) && !asked.includes(control));
  const hasOthers = !isFocused || appearance.hasAllSettings;
  controls.typing.follow(page);
  const { isWorkbench } = page;
  const isEditing = controls.typing.isOpen && shows("sidebar") && !isWorkbench;
  if (isWorkbench) controls.typing.isOpen = false;

  root.dataset["theme"] = appearance.isDark ? "dark" : "light";
  for (const [name, isSo] of Object.entries({
    presenting: appearance.isPresenting,
    tucked: isTucked,
    focused: isFocused,
    editing: isEditing,
    "at-workbench": isWorkbench,
    "has-settings": isFocused ? appearance.hasAllSettings : appearance.hasSettings,
  }))
    root.classList.toggle(name, isSo);
  const draw = (selector: string, isShown: boolean, contents: unknown): void => {
    part(selector).hidden = !isShown;
    render(isShown ? contents : nothing, part(selector));
  };
  const [hasSide, chosen] = [
    shows("sidebar") && !isEditing && !isWorkbench,
    example(page, workspace.status.scaleMismatch, controls),
  ];
  const tools = shows("toolbar") ? toolbar(others, controls) : nothing;
  draw("header", shows("header"), header(page, workspace, actions));
  const hasShelf = hasSide && (hasOthers || !isInLesson);
  part(".shelf").hidden = !hasShelf;
  draw(
    ".editor",
    isEditing,
    isEditing &&
      editorPane(
        page,
        page.controls.filter((control) => !onCard.includes(control)),
        controls,
      ),
  );
  draw(
    ".workbench",
    isWorkbench && shows("sidebar"),
    isWorkbench && workbench(page, others, controls, isInLesson),
  );
  draw(
    ".intro",
    isFocused && !isEditing && !isWorkbench,
    html`${isInLesson ? nothing : lead(page)}${chosen}`,
  );
  const hasDesk = isFocused && !isInLesson && !isEditing && !isWorkbench;
  draw(".desk", hasDesk, mainControls(page, inSight, controls));
  const hasEquationsAbove = hasDesk && inSight.some(isModelMenu);
  draw(
    ".sidebar",
    hasSide && hasOthers,
    html`${isFocused ? html`<section class="tools">${tools}</section>` : chosen}${settings(hasEquationsAbove ? { ...page, equations: [] } : page, others, controls)}`,
  );
  const hasToolbar = isWorkbench
    ? !workspace.isHidden("toolbar")
    : shows("toolbar") && !isFocused && !isEditing;
  draw(".toolbar", hasToolbar, toolbar(others, controls));
  draw(".reach", hasSide && shows("stage"), showMoreButtons(page, workspace, appearance));
  part(".offers").hidden = !hasShelf || !shows("stage");
  Object.assign(part(".view"), {
    role: shows("header") && shows("view") ? "tabpanel" : "group",
    ariaLabel: page.view,
  });
  return onCard;
}
