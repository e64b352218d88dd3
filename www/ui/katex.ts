import katex, { type KatexOptions } from "katex";
import "katex/dist/katex.min.css";

interface Builder {
  __renderToDomTree(tex: string, options: KatexOptions): { toNode(): Node };
}

/**
 * KaTeX's own `render` refuses a page with no doctype, and `renderToString` writes style attributes, which a
 * Content-Security-Policy may block. This is the step that they share.
 */
export function render(tex: string, place: HTMLElement): void {
  place.replaceChildren(
    (katex as unknown as Builder).__renderToDomTree(tex, { throwOnError: false }).toNode(),
  );
}
