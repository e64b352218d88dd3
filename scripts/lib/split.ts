// Splits the engine into a first part, which runs the opening example, and the rest. www/engine/parts.ts joins them.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BINDINGS, instantiate } from "./engine.ts";
import { rehearse } from "./rehearsal.ts";
import {
  type Code,
  customSections,
  encodeNumber,
  findCode,
  Reader,
  replace,
  type Replacement,
  resizing,
  type Span,
  withLength,
} from "./wasm-file.ts";

const [UNREACHABLE, END, CALL, STORE_BYTE, CONSTANT] = [0x00, 0x0b, 0x10, 0x3a, 0x41];
const SMALL_BYTES = 300;
/** A body of three bytes, with no local variables, that traps. */
const STUB = Uint8Array.of(3, 0, UNREACHABLE, END);

/**
 * Returns the functions that the rehearsal calls. A call sets the byte at the function's index. That is the far end
 * of Rust's stack, which only an overflow would reach.
 */
async function findUsed(wasm: Buffer, code: Code): Promise<Set<number>> {
  const marked = code.bodies.map(({ start, end }, index): Replacement => {
    const reader = new Reader(wasm, start);
    reader.number();
    const variablesStart = reader.place;
    // Each group of local variables has a count and a type.
    for (let numbers = 2 * reader.number(); numbers > 0; numbers--) reader.number();
    const mark = Uint8Array.of(CONSTANT, ...encodeNumber(index), CONSTANT, 1, STORE_BYTE, 0, 0);
    const [variables, instructions] = [
      wasm.subarray(variablesStart, reader.place),
      wasm.subarray(reader.place, end),
    ];
    return { start, end, bytes: withLength(variables, mark, instructions) };
  });
  const { engine, memory } = await instantiate(replace(wasm, [resizing(code, marked), ...marked]));
  rehearse(engine);
  const marks = new Uint8Array(memory.buffer, 0, marked.length);
  return new Set([...marks.keys()].filter((index) => marks[index] === 1));
}

/**
 * Adds the small functions that a used function may call, such as those on a branch that the rehearsal did not take.
 * Every byte that looks like a call counts as one, because a function too many does no harm.
 */
function withSmallCallees(wasm: Buffer, { bodies }: Code, used: Set<number>): Set<number> {
  const imported = WebAssembly.Module.imports(new WebAssembly.Module(new Uint8Array(wasm))).filter(
    ({ kind }) => kind === "function",
  );
  const kept = new Set(used);
  // A set's iterator also visits the entries that are added meanwhile.
  for (const caller of kept) {
    const { start, end } = bodies[caller] as Span;
    for (let place = start; place < end; place++) {
      if (wasm[place] !== CALL) continue;
      const callee = new Reader(wasm, place + 1).number() - imported.length;
      const body = bodies[callee];
      if (body && body.end - body.start <= SMALL_BYTES) kept.add(callee);
    }
  }
  return kept;
}

/** Replaces the text of each built-in lesson with as many spaces, which take almost no room when compressed. */
function blankLessons(wasm: Buffer): Replacement[] {
  return readdirSync("lessons")
    .map((name) => readFileSync(join("lessons", name)))
    .map((text) => ({ start: wasm.indexOf(text), bytes: Buffer.alloc(text.length, " ") }))
    .filter(({ start }) => start >= 0)
    .map(({ start, bytes }) => ({ start, end: start + bytes.length, bytes }))
    .sort((a, b) => a.start - b.start);
}

/** Joins replacements that touch, so that the list of edits is short. */
function merged(replacements: Replacement[]): Replacement[] {
  const result: Replacement[] = [];
  for (const next of replacements) {
    const last = result.at(-1);
    if (last?.end === next.start)
      Object.assign(last, { end: next.end, bytes: Buffer.concat([last.bytes, next.bytes]) });
    else result.push({ ...next });
  }
  return result;
}

export async function splitEngine(): Promise<void> {
  const wasm = readFileSync(join(BINDINGS, "particlescope_bg.wasm"));
  const code = findCode(wasm);
  const kept = withSmallCallees(wasm, code, await findUsed(wasm, code));
  const stubs = code.bodies.filter((_, index) => !kept.has(index)).map((body) => ({ ...body, bytes: STUB }));
  const cuts = merged([resizing(code, stubs), ...stubs, ...blankLessons(wasm)]);
  const edits = cuts.flatMap(({ start, end, bytes }, index) => [
    start - (cuts[index - 1]?.end ?? 0),
    bytes.length,
    end - start,
  ]);
  const rest = customSections(wasm, {
    edits: Buffer.from(JSON.stringify(edits)),
    bytes: Buffer.concat(cuts.map(({ start, end }) => wasm.subarray(start, end))),
  });
  writeFileSync(join(BINDINGS, "first-part.wasm"), replace(wasm, cuts));
  writeFileSync(join(BINDINGS, "rest.wasm"), rest);
}
