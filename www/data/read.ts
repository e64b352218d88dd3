// The page's side of the data reader, which is fetched when it is first needed.
import { wrap } from "comlink";
import { compile } from "../engine/compile.ts";
import address from "../engine/pkg/particlescope_reader_bg.wasm?url";
import type { Reading, ReadOptions } from "../types/reader.ts";
import type { Read } from "./worker.ts";
import ReaderWorker from "./worker.ts?worker&inline";

let module: WebAssembly.Module | undefined;

/** Once `dropped`, it never settles. Each reading has a new worker, so none keeps a large file's memory. */
export async function readFile(
  file: Blob,
  options: Partial<ReadOptions>,
  dropped: AbortSignal,
): Promise<Reading> {
  const worker = new ReaderWorker();
  dropped.addEventListener("abort", () => worker.terminate());
  try {
    module ??= await compile(address);
    return JSON.parse(await wrap<Read>(worker)(module, file, JSON.stringify(options))) as Reading;
  } finally {
    worker.terminate();
  }
}
