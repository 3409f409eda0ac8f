// Building elements. Text only ever becomes text nodes, so no program can become markup.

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
 * A frame that may scroll. It can take the focus, so that the keyboard can scroll it too.
 * @param {string} selector
 * @param {...Child} children
 * @returns {HTMLElement}
 */
export function scrolling(selector, ...children) {
  return Object.assign(element(selector, ...children), { tabIndex: 0 });
}

/**
 * @param {string} title
 * @param {...Child} children
 * @returns {HTMLDialogElement}
 */
export function showDialog(title, ...children) {
  const dialog = /** @type {HTMLDialogElement} */ (byId("dialog"));
  const close = button("Close", () => dialog.close());
  fill(dialog, [element("div.title", element("h2", title), close), ...children]);
  dialog.ariaLabel = title;
  dialog.showModal();
  return dialog;
}

/**
 * Has the browser save a file.
 * @param {string} name
 * @param {string} text
 */
export function download(name, text) {
  // With a type that it knows, a browser would add its own extension to the name.
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Acts on a choice from a menu. Keys that move through the closed menu choose nothing until Enter.
 * @param {HTMLSelectElement} menu
 * @param {() => void} chosen
 */
export function onChoice(menu, chosen) {
  let [isMoving, hasMoved] = [false, false];
  menu.onkeydown = (event) => {
    isMoving = !["Enter", " ", "Tab"].includes(event.key);
    setTimeout(() => (isMoving = false));
    if (event.key !== "Enter" || !hasMoved) return;
    event.preventDefault();
    hasMoved = false;
    chosen();
  };
  menu.onchange = () => (hasMoved = isMoving) || chosen();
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
