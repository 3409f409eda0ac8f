// Errors as text that wraps, with the places that they point at.

import { button, code, cut, element } from "./dom.js";

/** @import {Problem, Span} from "./api.js" */
/** @import {Child} from "./dom.js" */

/**
 * @typedef {object} Origin  The text that errors point into.
 * @property {string} text
 * @property {(span: Span) => void} [goTo]  Puts the caret there, if the text is in an editor.
 */

/** How many characters are shown of a marked place, and on each side of it. */
const [MARKED, BESIDE] = [70, 24];

/**
 * A sentence, with what it has between backticks set as code.
 * @param {string} text
 * @returns {Child[]}
 */
export function prose(text) {
  return text.split(/`([^`]+)`/).map((piece, index) => (index % 2 ? code(piece) : piece));
}

/**
 * A note or a help. Its lines that start with a space are code.
 * @param {string} title
 * @param {string} text
 * @returns {HTMLElement}
 */
function remark(title, text) {
  const lines = text.split("\n").map((line, index) => {
    if (line.startsWith(" ")) return element("pre", line.replace(/^ {2}/, ""));
    return element("p", index === 0 && element("b", `${title}: `), ...prose(line));
  });
  return element("div", ...lines);
}

/**
 * The place at `span`, with a little of its line on each side.
 * @param {Uint8Array} bytes
 * @param {Span} span
 * @returns {HTMLElement}
 */
function excerpt(bytes, { start, end }) {
  const [before, marked, after] = [[0, start], [start, end], [end]].map((range) =>
    new TextDecoder().decode(bytes.subarray(...range)),
  );
  const leading = [...before.slice(before.lastIndexOf("\n") + 1).trimStart()];
  return element(
    "code",
    (leading.length > BESIDE ? "…" : "") + leading.slice(-BESIDE).join(""),
    element("mark", cut(marked.replace(/\s+/g, " "), MARKED) || " "),
    cut(after.split("\n")[0], BESIDE),
  );
}

/**
 * @param {Problem[]} errors
 * @param {Origin} [origin]  Without one, a place is given only by its line.
 * @returns {HTMLElement[]}
 */
export function reports(errors, origin) {
  // The library drops a byte-order mark before it counts.
  const bytes = new TextEncoder().encode(origin?.text.replace(/^\ufeff/, ""));
  return errors.map(({ code: number, message, labels, notes, help, file }) => {
    const own = file ? undefined : origin;
    const places = labels.map((label) => {
      const line = `${file ? `${file}, ` : ""}line ${label.line}`;
      return element(
        "li",
        own?.goTo ? button(line, () => own.goTo?.(label)) : element("span.faint", line),
        element("div", own && excerpt(bytes, label), element("p", ...prose(label.message))),
      );
    });
    return element(
      "div.report",
      element("p.headline", `[${number}] `, ...prose(message)),
      element("ul", ...places),
      ...notes.map((note) => remark("Note", note)),
      help && remark("Help", help),
    );
  });
}
