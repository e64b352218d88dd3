// Reads one file, away from the page's thread.
import { expose } from "comlink";
import { initSync, readJson } from "../engine/pkg/particlescope_reader.js";

async function read(module: WebAssembly.Module, file: Blob, options: string): Promise<string> {
  initSync({ module });
  return readJson(new Uint8Array(await file.arrayBuffer()), options);
}

export type Read = typeof read;
expose(read);
