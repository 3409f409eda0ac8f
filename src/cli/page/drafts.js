// What the user has typed, kept in the browser. Drafts of every format must keep opening.

import { remember, remembered } from "./address.js";
import { button, code, cut, element, fill, showDialog } from "./dom.js";

/** @import {Link} from "./address.js" */
/** @typedef {Link & {time?: number}} Draft */

/** The state that an address with no program opens, and the list of all that were typed. */
const [LAST, ALL] = [`draft of ${location.pathname}`, `drafts of ${location.pathname}`];
const MOST = 50;

/** The draft that this tab's next edit replaces. */
let current = /** @type {Link | null} */ (null);

/** @type {(key: string) => any} */
function stored(key) {
  try {
    return JSON.parse(remembered(key) ?? "null");
  } catch {
    return null;
  }
}

/** @returns {Link | null} */
export function lastDraft() {
  return stored(LAST);
}

/** @returns {Draft[]} The newest first. A browser that has no list may have a last draft. */
function allDrafts() {
  return stored(ALL) ?? [lastDraft()].filter((it) => it !== null);
}

/** @type {(one: Link, other: Link | null) => boolean} */
function areAlike(one, other) {
  const texts = /** @type {const} */ (["program", "definition", "derivation", "reduction"]);
  return other !== null && texts.every((key) => (one[key] || "") === (other[key] || ""));
}

/**
 * Notes a state that was not typed. The draft that it takes the place of stays in the list.
 * @param {Link} link
 * @param {boolean} isLast  Whether it is the state to come back to.
 */
export function beginDraft(link, isLast) {
  current = link;
  if (!isLast) return;
  remember(ALL, JSON.stringify(allDrafts()));
  remember(LAST, JSON.stringify(link));
}

/** @param {Link} link */
export function keepDraft(link) {
  const others = allDrafts().filter((it) => !areAlike(it, current) && !areAlike(it, link));
  remember(ALL, JSON.stringify([{ ...link, time: Date.now() }, ...others].slice(0, MOST)));
  remember(LAST, JSON.stringify((current = link)));
}

/** @param {(draft: Link) => void} open */
export function showDrafts(open) {
  const list = element("ul.drafts");
  /** @type {(draft: Draft) => HTMLElement} */
  const entry = (draft) => {
    const { lang, definition, program, time } = draft;
    const when =
      time && new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    const about = [definition ? `${lang}, changed` : lang, when].filter(Boolean).join(" · ");
    const choose = () => {
      dialog.close();
      open(draft);
    };
    const forget = () => {
      if (!confirm("Delete this draft for good?")) return;
      remember(ALL, JSON.stringify(allDrafts().filter((it) => !areAlike(it, draft))));
      draw();
      dialog.focus();
    };
    return element(
      "li",
      element(
        "div",
        element("small.faint", about),
        code(cut((program ?? "").replace(/\s+/g, " "), 90)),
      ),
      button("Open", choose),
      button("Delete", forget),
    );
  };
  const draw = () => {
    const entries = allDrafts().map(entry);
    fill(list, entries.length ? entries : [element("li", "What you type will be kept here.")]);
  };
  draw();
  const dialog = showDialog("Drafts", list);
}
