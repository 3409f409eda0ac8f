// The tabs that choose a view, and the keys that work in the view.

import { byId, element } from "./dom.js";
import { VIEWS } from "./views.js";

const panel = byId("view");

/** @param {string} view */
export function showTab(view) {
  for (const name of Object.keys(VIEWS)) {
    const tab = byId(`tab-${name}`);
    tab.ariaSelected = String(name === view);
    tab.tabIndex = name === view ? 0 : -1;
  }
  panel.setAttribute("aria-labelledby", `tab-${view}`);
}

/** @param {(view: string) => void} changeView */
export function setUpTabs(changeView) {
  for (const [name, { title }] of Object.entries(VIEWS)) {
    const tab = Object.assign(element("button", title), { id: `tab-${name}`, role: "tab" });
    tab.onclick = (event) => {
      changeView(name);
      // After a click, the arrow keys should work in the view at once.
      if (event.detail > 0) panel.focus();
    };
    byId("tabs").append(tab);
  }
  addEventListener("keydown", (event) => onKey(event, changeView));
}

/**
 * The arrow keys move among the tabs while one has the focus, and otherwise through the steps.
 * @param {KeyboardEvent} event
 * @param {(view: string) => void} changeView
 */
function onKey(event, changeView) {
  const target = /** @type {HTMLElement} */ (event.target);
  if (
    target.matches("textarea, select, [type=range], .field, dialog, dialog *") ||
    event.altKey ||
    event.ctrlKey ||
    event.metaKey
  )
    return;
  const offset = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const shortcut = [...panel.querySelectorAll("button")].find(
    (it) => it.ariaKeyShortcuts === event.key,
  );
  if (target.role === "tab" && offset) {
    const names = Object.keys(VIEWS);
    const index = names.findIndex((name) => byId(`tab-${name}`).ariaSelected === "true");
    const next = names[(index + offset + names.length) % names.length];
    changeView(next);
    byId(`tab-${next}`).focus();
  } else if (shortcut) {
    event.preventDefault();
    shortcut.click();
  }
}
