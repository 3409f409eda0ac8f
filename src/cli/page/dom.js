// Building elements. Text only ever becomes text nodes, so no program can become markup.

/** @import {Problem} from "./api.js" */
/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @param {string} selector  A tag, with any classes after dots.
 * @param {...Child} children
 * @returns {HTMLElement}
 */
export function element(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const made = document.createElement(tag);
  made.classList.add(...classes);
  fill(made, children);
  return made;
}

/**
 * @param {HTMLElement} parent
 * @param {Child[]} children
 */
export function fill(parent, children) {
  parent.replaceChildren();
  for (const child of children) {
    if (child) parent.append(child);
  }
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} label
 * @param {() => void} action
 * @returns {HTMLElement}
 */
export function button(label, action) {
  const made = element("button", label);
  made.addEventListener("click", action);
  return made;
}

/**
 * @param {Child[][]} rows
 * @returns {HTMLElement}
 */
export function table(rows) {
  const cells = rows.map((row) => row.map((cell) => element("td", cell)));
  return element("table", ...cells.map((row) => element("tr", ...row)));
}

/**
 * @param {string} text
 * @returns {HTMLElement}
 */
export function code(text) {
  return element("code", text);
}

/**
 * @param {Problem[]} errors
 * @returns {HTMLElement[]}
 */
export function reports(errors) {
  return errors.map(({ report }) => {
    const [headline, ...rest] = report.trimEnd().split("\n");
    return element("pre.report", element("strong", headline), rest.join("\n"));
  });
}

/**
 * @param {string} text
 * @param {number} limit
 * @returns {string}
 */
export function cut(text, limit) {
  const characters = [...text];
  return characters.length > limit ? `${characters.slice(0, limit - 1).join("")}…` : text;
}

/**
 * Scrolls the view, and any frame inside it, to `target`. The page stays, and so the caret in sight.
 * @param {Element} target
 */
export function reveal(target) {
  const { scrollX, scrollY } = window;
  target.scrollIntoView({ block: "center", inline: "center" });
  window.scrollTo(scrollX, scrollY);
}
