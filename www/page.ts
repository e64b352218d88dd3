// The whole page: the app, with the address bar, the gallery, lessons, sharing and the theme switch.
import "./style/index.css";
import "./style/page.css";
import { bookAddress } from "./book/address.ts";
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
import { SavedWorkFeature } from "./work/feature.ts";

function open(host: HTMLElement, module: WebAssembly.Module, warning: string | undefined): void {
  // In a frame, the page is an embed.
  const isEmbedded = window.parent !== window;
  if (!isEmbedded) enableStorage();
  const app = new App(host, module);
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
    }
    address.follow(hasChanged);
    if (hasChanged) work?.follow();
  };
  workspace.act(() => workspace.session.update(workspace.playback.wanted));
}

// The icon is set here because the one-file build would omit an icon that is named in the HTML.
document.querySelector("link[rel=icon]")?.setAttribute("href", mark);
const host = document.getElementById("app");
if (host) void start(host, (module, warning) => open(host, module, warning));
