// The box that follows the pointer, and the rules that it shows for their names.

import { Channel } from "./api.js";
import { overBar } from "./derivation.js";
import { byId, code, element, fill } from "./dom.js";

/** @import {Dialect} from "./api.js" */
/** @import {Child} from "./dom.js" */

/**
 * @typedef {object} Rules
 * @property {{name: string, premises: string[], conclusion: string}[]} [typing_rules]
 * @property {{name: string, from: string, to: string}[]} [evaluation_rules]
 */

const tip = byId("tip");
const describing = new Channel();

/**
 * Shows `children` by a point of the window, or with none takes the box away.
 * @param {Child[]} children
 * @param {{x: number, y: number}} [point]
 */
export function showTip(children, { x, y } = { x: 0, y: 0 }) {
  describing.cancel();
  fill(tip, children);
  tip.hidden = children.length === 0;
  const left = Math.max(4, Math.min(x, innerWidth - tip.offsetWidth - 8));
  const fitsBelow = y + 20 + tip.offsetHeight < innerHeight;
  const top = fitsBelow ? y + 20 : Math.max(0, y - 20 - tip.offsetHeight);
  Object.assign(tip.style, { left: `${left}px`, top: `${top}px` });
}

/** @type {(rules: Rules, name: string) => HTMLElement[]} */
function drawn({ typing_rules = [], evaluation_rules = [] }, name) {
  const overBars = typing_rules
    .filter((it) => it.name === name)
    .map(({ premises, conclusion }) =>
      overBar(element("div", ...premises.map(code)), element("span", name), code(conclusion)),
    );
  const reductions = evaluation_rules
    .filter((it) => it.name === name)
    .map(({ from, to }) => element("div", code(`${from} → ${to}`)));
  const all = overBars.length ? overBars : reductions;
  return all.length ? [element("div.rules", ...all)] : [];
}

/**
 * An element of `view` with a `data-rule` shows that rule when it is pointed at or has the focus.
 * @param {HTMLElement} view
 * @param {() => Dialect} dialect
 */
export function setUpRuleTips(view, dialect) {
  let known = { dialect: "", rules: /** @type {Rules} */ ({}) };
  /** @param {Event} event */
  const show = async ({ target }) => {
    showTip([]);
    const named = /** @type {HTMLElement} */ (target).closest("[data-rule]");
    if (!named) return;
    if (known.dialect !== JSON.stringify(dialect())) {
      const rules = await describing.ask({ action: "describe", ...dialect() });
      if (!rules) return;
      known = { dialect: JSON.stringify(dialect()), rules };
    }
    const { x, y, height } = named.getBoundingClientRect();
    showTip(drawn(known.rules, named.getAttribute("data-rule") ?? ""), { x, y: y + height / 2 });
  };
  for (const kind of ["mouseover", "focusin"]) view.addEventListener(kind, show);
  for (const kind of ["mouseleave", "focusout"]) view.addEventListener(kind, () => showTip([]));
  addEventListener("keydown", ({ key }) => key === "Escape" && showTip([]));
}
