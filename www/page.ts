// The whole page: the app, with the address bar, the gallery, lessons, sharing and the theme switch.
import "./style/index.css";
import "./style/page.css";
import { bookAddress } from "./book/address.ts";
import { loadEngine, loadFirstPart } from "./engine/load.ts";
import { course } from "./engine/pkg/particlescope.js";
import { GalleryDialog } from "./gallery/dialog.ts";
import { LessonsDialog } from "./lessons/dialog.ts";
import { Address } from "./share/address.ts";
import { ShareDialog } from "./share/dialog.ts";
import { start } from "./start.ts";
import { enableStorage, recall } from "./storage.ts";
import mark from "./style/mark.svg";
import { App } from "./ui/app.ts";
import type { Action } from "./ui/header.ts";
import { delayUntilWhole } from "./ui/waiting.ts";
import { SavedWorkFeature } from "./work/feature.ts";

function open(host: HTMLElement, warning: string | undefined): void {
  // In a frame, the page is an embed.
  const isEmbedded = window.parent !== window;
  if (!isEmbedded) enableStorage();
  const app = new App(host);
  delayUntilWhole(app.root, app.workspace);
  const work = isEmbedded ? undefined : new SavedWorkFeature(app);
  const { root, workspace, appearance } = app;
  const [lessons, share] = [new LessonsDialog(root, workspace, app.guide), new ShareDialog(root, workspace)];
  const gallery = new GalleryDialog(root, workspace, () => app.askForData());
  const { actions } = app;
  const bookLink = (label: string, name: string, hint: string): Action[] => {
    const address = isEmbedded ? undefined : bookAddress(name);
    return address === undefined ? [] : [{ label, hint, act: address }];
  };
  actions.start.push(
    { label: "Start here", act: () => app.guide.start(course()[0]?.name) },
    { label: "Gallery", act: () => gallery.open() },
  );
  actions.learn.push(
    { label: "Lessons", hint: "Short guided steps, with exercises", act: () => lessons.open("course") },
    ...bookLink("The book", "index", "The methods in full, with proofs and code"),
    ...bookLink("Glossary", "glossary", "What each term means"),
    ...bookLink("Manual", "manual/using", "How to use Particlescope"),
    {
      label: "Make your own lesson",
      hint: "Build steps for your students",
      act: () => lessons.open("builder"),
    },
  );
  actions.share.unshift({
    label: "Link or file",
    hint: "Copy a link, embed the picture or save the scene",
    act: () => share.open(),
  });
  if (work) actions.share.push(work.action);
  actions.end.push({ label: "Light or dark", icon: "theme", act: () => appearance.toggleTheme() });
  appearance.theme = recall("theme");
  workspace.session.notice = warning;
  const address = new Address(workspace, () => void work?.autosave.recognise());
  void work?.offerToResume();
  // The opening picture stays until the live one is complete. A link to another scene has its own signs of progress.
  let opening = document.querySelector(".opening");
  if (location.hash.length > 1) opening?.remove();
  app.screen.onDrawn = (hasChanged) => {
    if (opening && !root.querySelector('.stage[aria-busy="true"]')) {
      opening.remove();
      opening = null;
      // If this download fails, the first action that needs it tries again and reports the cause.
      loadEngine().catch(() => undefined);
    }
    address.follow(hasChanged);
    if (hasChanged) work?.follow();
  };
  workspace.act(() => workspace.session.update(workspace.playback.wanted));
}

// The icon is set here because the one-file build would omit an icon that is named in the HTML.
document.querySelector("link[rel=icon]")?.setAttribute("href", mark);
const host = document.getElementById("app");
// A link may need any part of the engine, and the one-file build has nothing to download.
const isPlainVisit = import.meta.env.MODE === "hosted" && location.hash.length <= 1;
if (host) void start(host, isPlainVisit ? loadFirstPart : loadEngine, (warning) => open(host, warning));
