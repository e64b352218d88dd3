// Moves the running engine from its first part to the whole, so that the scene, the run and the playhead all continue.
// Both have the same functions at the same indices, and the same layout of memory.
import { engineImports, type InitOutput, useInstance } from "./pkg/particlescope.js";

export interface Started {
  exports: InitOutput;
  /** A copy of the memory before anything was run. */
  initialMemory: Uint8Array;
}

const PAGE_BYTES = 1 << 16;

export async function takeOver(
  { exports: old, initialMemory }: Started,
  whole: WebAssembly.Module,
): Promise<void> {
  const instance = await WebAssembly.instantiate(whole, engineImports());
  const { memory, __wbindgen_externrefs: objects } = useInstance(instance, whole);
  memory.grow((old.memory.buffer.byteLength - memory.buffer.byteLength) / PAGE_BYTES);
  const [from, to] = [new Uint8Array(old.memory.buffer), new Uint8Array(memory.buffer)];
  // Constants must not be copied, because the first part has blanks in place of the lessons.
  for (let place = 0; place < initialMemory.length; place++)
    if (from[place] !== initialMemory[place]) to[place] = from[place] ?? 0;
  to.set(from.subarray(initialMemory.length), initialMemory.length);
  objects.grow(old.__wbindgen_externrefs.length - objects.length);
  for (let index = 0; index < objects.length; index++)
    objects.set(index, old.__wbindgen_externrefs.get(index));
}
