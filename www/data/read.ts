// The page's side of the data reader, which is fetched when it is first needed.
import { wrap } from "comlink";
import { compile } from "../engine/compile.ts";
import address from "../engine/pkg/particlescope_reader_bg.wasm?url";
import { failureOf } from "../engine/policy.ts";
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
  const read = async (): Promise<string> =>
    wrap<Read>(worker)((module ??= await compile(address)), file, JSON.stringify(options));
  try {
    return JSON.parse(await Promise.race([read(), failureOf(worker)])) as Reading;
  } finally {
    worker.terminate();
  }
}
