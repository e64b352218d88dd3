// Prepares the opening picture, and says why the page's script did not load. It is a classic script, which runs before
// the first paint, and which a sandboxed frame loads without CORS.
/* global window, document, HTMLScriptElement */
document.documentElement.classList.toggle("opening-is-linked", window.location.hash.length > 1);
document.documentElement.classList.toggle(
  "opening-is-dark",
  window.matchMedia("(prefers-color-scheme: dark)").matches,
);
window.addEventListener(
  "error",
  ({ target }) => {
    const splash = document.querySelector("#app > .splash");
    if (!splash || !(target instanceof HTMLScriptElement) || target.type !== "module") return;
    const isSandboxed = window.parent !== window && window.origin === "null";
    const cause = isSandboxed
      ? "it is in a sandboxed frame that may not fetch its files. Add allow-same-origin to the frame's sandbox attribute"
      : window.location.protocol === "file:"
        ? "this page needs a web server. Open particlescope.html instead, which does not"
        : "its script could not be fetched. Check the connection, and reload the page";
    splash.role = "alert";
    splash.textContent = `Particlescope could not start: ${cause}.`;
  },
  { capture: true },
);
