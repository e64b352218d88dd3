// Serves the built page, on loopback only.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import sirv from "sirv";

const HOST = "127.0.0.1";

/** Returns the page's address. Port 0 takes any free one. */
export async function serve(port: number): Promise<string> {
  // sirv lists the folder's files once and serves only those, so no path can lead out of it.
  const server = createServer(sirv(join(import.meta.dirname, ".."), { etag: true, brotli: true }));
  try {
    await once(server.listen(port, HOST), "listening");
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === "EADDRINUSE" ? "is taken" : "cannot be used";
    throw new Error(`Port ${String(port)} ${cause}. Choose another with --port.`, { cause: error });
  }
  return `http://${HOST}:${String((server.address() as AddressInfo).port)}/`;
}
