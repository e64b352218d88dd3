// Does everything that a visitor can do before the rest of the engine has arrived. The functions that this calls make up
// the engine's first part. www/ui/waiting.ts delays every other action.
import type { Lab } from "../../www/engine/pkg/particlescope.js";
import { set } from "../../www/commands.ts";
import { NEEDS_WHOLE_ENGINE } from "../../www/engine/parts.ts";
import type { Command, Control } from "../../www/types/page.ts";
import type { Engine } from "./engine.ts";

/** This many particles reach the rarest branches of the samplers. More would make the build slow. */
const MOST_PARTICLES = 200_000;
const SLIDER_POSITIONS = 6;
/** The picture on a laptop, and on a phone with the dark theme. */
const LAPTOP = { width: 750, height: 420, isDark: false, isAlone: false };
const PHONE = { width: 340, height: 370, isDark: true, isAlone: true };

/** Returns an object that stands for the document, a canvas or its context. It accepts every call, and draws nothing. */
function blankObject(size = { width: 1, height: 1 }): never {
  const properties: Record<string | symbol, unknown> = {
    ...size,
    measureText: (text: string) => ({ width: 55 * text.length }),
  };
  const anyMethod = (): unknown => blank;
  const blank = new Proxy(properties, { get: (_, name) => properties[name] ?? anyMethod });
  return blank as never;
}

function withBlankBrowser(action: () => void): void {
  const anyClass = { [Symbol.hasInstance]: () => true };
  const globals = {
    Window: anyClass,
    CanvasRenderingContext2D: anyClass,
    ImageData: class {
      width = LAPTOP.width;
      height = LAPTOP.height;
    },
    document: blankObject(),
  };
  Object.assign(globalThis, globals);
  try {
    action();
  } finally {
    for (const name of Object.keys(globals)) Reflect.deleteProperty(globalThis, name);
  }
}

function draw(lab: Lab, playhead: number, screen = LAPTOP): void {
  lab.update(playhead);
  lab.stepContent(playhead);
  lab.report(playhead);
  lab
    .layout()
    .panels.forEach((_, panel) =>
      lab.draw(panel, blankObject(screen), playhead, 1, screen.isDark, screen.isAlone),
    );
  lab.hover();
}

/** Runs the jobs, and draws their first results. Then it draws `frames` positions of the playhead. */
function play(engine: Engine, lab: Lab, frames: number): void {
  for (let id; (id = lab.update(0).jobs[0]) !== undefined;) {
    lab.kind(id);
    const job = new engine.Job(lab.teamSpecs(id)[0] ?? "");
    lab.receive(id, job.pump(0));
    draw(lab, 0);
    while (!job.isFinished) lab.receive(id, job.pump(Infinity));
    job.takeMessage();
    job.free();
  }
  const { end } = lab.update(0);
  for (let frame = 0; frame <= frames; frame++)
    draw(lab, (end * frame) / frames, frame % 2 === 0 ? LAPTOP : PHONE);
  lab.page();
  lab.toggles();
  lab.work();
  lab.takeNotice();
  lab.link(JSON.stringify({ playhead: end, speed: 1, panel: null, hidden: [] }));
  new engine.Lab(lab.save(), 2).free();
}

function commandsOf({ field, input, commands }: Control): Command[] {
  if (input.kind !== "number" || input.slider === null) return commands;
  const [low, high] = [input.slider.low, input.whole ? MOST_PARTICLES : input.slider.high];
  const values = Array.from(
    { length: SLIDER_POSITIONS },
    (_, position) => low * (high / low) ** (position / (SLIDER_POSITIONS - 1)),
  );
  return [...values, input.value].map((value) => set(field, input.whole ? Math.round(value) : value));
}

function movePointer(lab: Lab): void {
  const { end } = lab.update(0);
  draw(lab, end);
  for (let x = 10; x < LAPTOP.width; x += 61)
    for (let y = 10; y < LAPTOP.height; y += 31) {
      lab.point(0, x, y);
      draw(lab, end);
      if (!lab.hover().canChoose) continue;
      lab.press(end);
      lab.release();
      draw(lab, end);
    }
  lab.point(undefined, 0, 0);
  lab.release();
}

export function rehearse(engine: Engine): void {
  withBlankBrowser(() => {
    const lab = new engine.Lab(undefined, 2);
    const { controls, inSight } = lab.page();
    engine.words();
    engine.takePanic();
    lab.diagnostics("{}");
    play(engine, lab, 101);
    movePointer(lab);
    const offered = controls.filter(({ path }) => inSight?.includes(path) && path !== NEEDS_WHOLE_ENGINE);
    for (const command of [...offered.flatMap(commandsOf), set({ scene: "seed" }, 2)]) {
      lab.setDragging(true);
      lab.execute(JSON.stringify(command));
      play(engine, lab, 7);
      lab.setDragging(false);
    }
    engine.Lab.freshSeed();
  });
}
