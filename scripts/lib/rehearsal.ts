// Does everything that a visitor can do before the rest of the engine has arrived. The functions that this calls make up
// the engine's first part. www/ui/waiting.ts delays every other action.
import type { Lab } from "../../www/engine/pkg/particlescope.js";
import { set } from "../../www/commands.ts";
import { NEEDS_WHOLE_ENGINE } from "../../www/engine/parts.ts";
import type { Command, Control, Hover } from "../../www/types/page.ts";
import type { Engine } from "./engine.ts";

/** This many particles reach the rarest branches of the samplers. More would make the build slow. */
const MOST_PARTICLES = 200_000;
const TYPED_WRONGLY = ["text", "", -1, 0, 0.5, 1e9];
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
  const valid = [...values, input.value].map((value) => (input.whole ? Math.round(value) : value));
  return [...TYPED_WRONGLY, ...valid].map((value) => set(field, value));
}

/** Points all over the picture. It then chooses a particle, drags an observation and deletes one. */
function usePointer(engine: Engine, lab: Lab): void {
  const { end } = lab.update(0);
  const pointAt = (x: number, y: number): Hover => {
    lab.point(0, x, y);
    draw(lab, end);
    return lab.hover();
  };
  const found: Partial<Record<"particle" | "observation", [number, number]>> = {};
  for (const x of [20, 180, 420, LAPTOP.width - 20])
    for (let y = 5; y < LAPTOP.height; y += 7) {
      const { canChoose, canDrag } = pointAt(x, y);
      if (canChoose || canDrag) found[canDrag ? "observation" : "particle"] = [x, y];
    }
  for (const [x, y] of Object.values(found))
    for (const drop of [0, 40]) {
      pointAt(x, y);
      lab.calloutHere();
      draw(lab, Number(lab.press(end) ?? end));
      pointAt(x, y + drop);
      play(engine, lab, 2);
      lab.release();
      play(engine, lab, 31);
      pointAt(x, y + drop);
    }
  lab.delete();
  lab.point(undefined, 0, 0);
  play(engine, lab, 101);
}

export function rehearse(engine: Engine): void {
  withBlankBrowser(() => {
    const lab = new engine.Lab(undefined, 2);
    const { controls, inSight } = lab.page();
    engine.words();
    engine.takePanic();
    lab.diagnostics("{}");
    play(engine, lab, 101);
    const offered = controls.filter(({ path }) => inSight?.includes(path) && path !== NEEDS_WHOLE_ENGINE);
    // A picture of a few particles has other marks, and the second round has the data that the first one edited.
    for (const particles of [200, 12]) {
      for (const command of [...offered.flatMap(commandsOf), set({ scene: "method.particles" }, particles)]) {
        lab.setDragging(true);
        lab.execute(JSON.stringify(command));
        play(engine, lab, 7);
        lab.setDragging(false);
      }
      usePointer(engine, lab);
      lab.execute(JSON.stringify(set({ scene: "seed" }, particles)));
    }
    engine.Lab.freshSeed();
  });
}
