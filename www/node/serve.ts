// Serves the built page, on loopback only.
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { lookup } from "mrmime";
import { Site } from "./site.ts";

const HOST = "127.0.0.1";

function answer(site: Site, { url = "/", headers }: IncomingMessage, response: ServerResponse): void {
  const files = site.files();
  const path = url.replace(/\?.*/, "");
  const name = [path, `${path}index.html`, `${path}.html`].find((name) => files.has(name));
  if (name === undefined) return void response.writeHead(404).end();
  const packed = /\bbr\b/.test(String(headers["accept-encoding"])) ? files.get(`${name}.br`) : undefined;
  const type = lookup(name) ?? "application/octet-stream";
  response.setHeader("content-type", type.startsWith("text/") ? `${type};charset=utf-8` : type);
  response.setHeader("vary", "accept-encoding");
  // An asset's name changes with its contents.
  response.setHeader("cache-control", name.startsWith("/assets/") ? "max-age=86400" : "no-cache");
  if (packed) response.setHeader("content-encoding", "br");
  response.end(packed ?? files.get(name));
}

/** Returns the page's address. Port 0 takes any free one. */
export async function serve(port: number): Promise<string> {
  const site = new Site(join(import.meta.dirname, ".."));
  const server = createServer((request, response) => answer(site, request, response));
  try {
    await once(server.listen(port, HOST), "listening");
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === "EADDRINUSE" ? "is taken" : "cannot be used";
    throw new Error(`Port ${String(port)} ${cause}. Choose another with --port.`, { cause: error });
  }
  return `http://${HOST}:${String((server.address() as AddressInfo).port)}/`;
}
