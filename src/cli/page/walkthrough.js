// Moving through a list of steps, one at a time.

import { button, element, fill } from "./dom.js";

/** @import {Page} from "./api.js" */
/** @import {Child} from "./dom.js" */

/**
 * @typedef {object} Steps
 * @property {number} count
 * @property {(index: number) => Child[]} line  One step in the list.
 * @property {(index: number) => Child[]} below  What is known after that step.
 * @property {(index: number) => number} [over]  The step at which that one's work is done.
 */

/** How many steps are listed, the current one among them. */
const TRAIL = 3;

/**
 * Buttons and a slider for the steps. The keys press the buttons that name them.
 * @param {Steps} steps
 * @param {Page} page
 * @param {...Child} more  Other controls.
 * @returns {HTMLElement}
 */
export function walkthrough({ count, line, below, over }, page, ...more) {
  const [list, after, position] = [element("ol.walk"), element("div"), element("span.faint")];
  position.role = "status";
  let current = 0;
  /** @type {[string, string, () => number][]} */
  const moves = [
    ["First", "Home", () => 0],
    ["← Back", "ArrowLeft", () => Math.max(current - 1, 0)],
    ["Next →", "ArrowRight", () => Math.min(current + 1, count - 1)],
    ["Last", "End", () => count - 1],
  ];
  if (over) moves.splice(3, 0, ["Step over", "ArrowDown", () => over(current)]);
  const buttons = moves.map(([label, key, target]) => {
    const made = button(label, () => move(target()));
    made.ariaKeyShortcuts = key;
    return made;
  });
  const slider = document.createElement("input");
  Object.assign(slider, { type: "range", min: 1, max: count, ariaLabel: "Step" });
  slider.oninput = () => move(slider.valueAsNumber - 1);

  /** @param {number} index */
  function move(index) {
    page.position = index;
    show(index);
  }

  /** @param {number} index */
  function show(index) {
    current = index;
    const first = Math.max(0, index + 1 - TRAIL);
    const items = Array.from({ length: index + 1 - first }, (_, offset) =>
      element("li", ...line(first + offset)),
    );
    items[items.length - 1].ariaCurrent = "step";
    fill(list, items);
    fill(after, below(index));
    position.textContent = `${index + 1} of ${count}`;
    slider.value = String(index + 1);
    buttons.forEach((made, which) => (made.ariaDisabled = String(moves[which][2]() === index)));
    if (list.isConnected) items[items.length - 1].scrollIntoView({ block: "nearest" });
  }
  show(Math.max(0, Math.min(Math.floor(page.position), count - 1)));
  const controls = element("div.controls.sticky", ...buttons, slider, position, ...more);
  return element("div", controls, list, after);
}
