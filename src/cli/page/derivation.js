// The Derivation view: a proof tree with bars, or an indented outline.

import { button, code, cut, element, fill, reveal, scrolling, table } from "./dom.js";
import { reports } from "./reports.js";

/** @import {Page, Problem, Span} from "./api.js" */
/** @import {Child} from "./dom.js" */

/**
 * @typedef {object} Judgment
 * @property {string} rule
 * @property {string[] | null} context
 * @property {string} term
 * @property {string | null} relation
 * @property {string | null} type
 * @property {boolean} ok
 * @property {string | null} needed
 * @property {boolean} elided
 * @property {Span | null} span
 * @property {Judgment[]} premises
 */

/** How far a tree is shrunk to fit, before the outline is the better way to read it. */
const SMALLEST = 0.8;
/** The same, when the tree was asked for. Beyond it, the tree is scrolled. */
const LEGIBLE = 0.65;
const ROOT_CLAIM = ":scope > * > .claim, :scope > * > .line > .claim";

/**
 * @param {Judgment} judgment
 * @returns {Judgment[]}
 */
function flattened(judgment) {
  return [judgment, ...judgment.premises.flatMap(flattened)];
}

/** The names of long contexts, each defined by the longest earlier one that it extends. */
class Contexts {
  /** @type {Map<string, {name: string, definition: string, outer?: string}>} */
  #known = new Map();

  /**
   * @param {string[]} entries
   * @returns {{name: string, definition?: string}}
   */
  of(entries) {
    const key = entries.join(", ");
    if (key.length <= 12) return { name: key };
    const prefix = (/** @type {number} */ length) =>
      this.#known.get(entries.slice(0, length).join(", "));
    const shared = entries.findLastIndex((_, length) => prefix(length));
    const outer = shared < 0 ? undefined : prefix(shared)?.name;
    const parts = outer ? [outer, ...entries.slice(shared)] : entries;
    const name = `Γ${this.#known.size + 1}`;
    const named = this.#known.get(key) ?? { name, definition: parts.join(", "), outer };
    this.#known.set(key, named);
    return named;
  }

  /**
   * The contexts of these names, and those that they extend.
   * @param {(string | undefined)[]} names
   * @returns {{name: string, definition: string}[]}
   */
  neededFor(names) {
    const [needed, all] = [new Set(names), [...this.#known.values()]];
    for (const { name, outer } of all.toReversed()) if (needed.has(name)) needed.add(outer);
    return all.filter(({ name }) => needed.has(name));
  }
}

/**
 * One step of a proof, or one rule.
 * @param {HTMLElement} premises
 * @param {HTMLElement} name
 * @param {HTMLElement} conclusion
 * @returns {HTMLElement}
 */
export function overBar(premises, name, conclusion) {
  premises.classList.add("premises");
  name.classList.add("rule");
  conclusion.classList.add("conclusion");
  return element("div.judgment", premises, name, conclusion);
}

/**
 * @typedef {object} Parts  What a tree and an outline are both made of.
 * @property {HTMLElement} name
 * @property {HTMLElement} claim
 * @property {HTMLElement} premises
 * @property {HTMLElement | false} context  The definition of its context, if that is new here.
 */

/** @type {Record<string, {columns: number, join: (parts: Parts) => HTMLElement}>} */
const LAYOUTS = {
  Tree: { columns: 44, join: ({ name, claim, premises }) => overBar(premises, name, claim) },
  Outline: {
    columns: 56,
    join({ name, claim, premises, context }) {
      premises.classList.add("inside");
      return element("div.entry", context, element("div.line", name, claim), premises);
    },
  },
};

/**
 * @param {{derivation: Judgment | null, omitted: number, errors: Problem[]}} answer
 * @param {Page} page
 * @returns {Child[]}
 */
export function derivationView({ derivation, omitted, errors }, page) {
  if (!derivation) {
    const untyped = element("p", "This language is untyped, so there is no derivation.");
    return errors.length ? reports(errors, page.origin) : [untyped];
  }
  const contexts = new Contexts();
  const all = flattened(derivation);
  const gammas = new Map(all.map((it) => [it, contexts.of(it.context ?? [])]));
  const shown = { layout: "Tree", root: derivation, zoom: 1 };
  /** @type {Set<Judgment>} */
  const folded = new Set();

  /** @type {(judgment: Judgment, outer?: string) => HTMLElement} */
  const drawn = (judgment, outer) => {
    const { context, relation, ok, needed, premises, span } = judgment;
    const [{ columns, join }, gamma] = [LAYOUTS[shown.layout], gammas.get(judgment)];
    const text = [
      context && element("span.faint", `${gamma?.name} ⊢ `.trimStart()),
      // In a calculus, the term is all the rest of the judgment.
      relation ? `${cut(judgment.term, columns)} ${relation} ` : cut(judgment.term, 3 * columns),
      element("span.type", cut(judgment.type ?? "", 60)),
      needed && `, but needs ${needed}`,
    ];
    const claim = element("code.claim", ...text);
    claim.classList.toggle("culprit", !ok && (!!needed || premises.every((it) => it.ok)));
    Object.assign(claim, { tabIndex: 0, title: "Show only this part" });
    claim.onmouseenter = claim.onfocus = () => page.light(span);
    claim.onmouseleave = claim.onblur = () => page.light(null);
    claim.onclick = () => getSelection()?.isCollapsed && open(judgment);
    claim.onkeydown = ({ key }) => {
      if (key !== "Enter") return;
      open(judgment);
      /** @type {HTMLElement | null} */ (proof.querySelector(ROOT_CLAIM))?.focus();
    };

    const above = element("div");
    const label = `${judgment.rule}${ok ? "" : " ✗"}`;
    const name = element(premises.length ? "button.rule" : "span.rule", label);
    name.dataset.rule = judgment.rule;
    /** @type {(open: boolean) => void} */
    const unfold = (open) => {
      folded[open ? "delete" : "add"](judgment);
      // Premises that share a context have it defined once.
      const before = (/** @type {number} */ index) => gammas.get(premises[index - 1])?.name;
      const known = (/** @type {number} */ index) =>
        before(index) === gammas.get(premises[index])?.name ? before(index) : gamma?.name;
      const inside = open ? premises.map((premise, index) => drawn(premise, known(index))) : [];
      fill(above, [...inside, (judgment.elided || !open) && code("⋮")]);
      if (premises.length) {
        name.ariaExpanded = String(open);
        name.textContent = `${label} ${open ? "▾" : "▸"}`;
      }
    };
    name.onclick = () => premises.length && unfold(name.ariaExpanded === "false");
    unfold(!folded.has(judgment));
    const isNew = !!gamma?.definition && gamma.name !== outer;
    const definition = isNew && element("code.context", `${gamma?.name} = ${gamma?.definition}`);
    const whole = join({ name, claim, premises: above, context: definition });
    whole.classList.toggle("failed", !ok);
    return whole;
  };

  const [proof, legend, buttons] = [element("div"), element("div"), element("span.group")];
  const frame = scrolling("div.scrolls", proof);
  /** The zoom at which the whole tree fits across. */
  const fitting = () => Math.min(1, (frame.clientWidth - 8) / (proof.offsetWidth || 1));
  /** @type {(zoom: number) => void} */
  const zoomTo = (zoom) => {
    proof.style.zoom = String((shown.zoom = Math.max(0.05, Math.min(2, zoom))));
    const focus = proof.querySelector(".culprit") ?? proof.querySelector(ROOT_CLAIM);
    if (focus) reveal(focus);
  };

  /** @type {(layout: string) => void} */
  const draw = (layout) => {
    const isTree = (shown.layout = layout) === "Tree";
    proof.className = isTree ? "proof" : "outline";
    frame.classList.toggle("scrolls", isTree);
    proof.style.zoom = "1";
    fill(proof, [drawn(shown.root)]);
    // A part has the contexts of the whole, some of which were defined outside it.
    const used = flattened(shown.root).map((it) => gammas.get(it)?.name);
    const named = contexts.neededFor(used);
    const rows = named.map((it) => [code(`${it.name} =`), code(it.definition)]);
    fill(legend, [(isTree || shown.root !== derivation) && table(rows)]);
    const choices = Object.keys(LAYOUTS).map((name) => {
      const choose = () => open(shown.root, name);
      return Object.assign(button(name, choose), { ariaPressed: String(name === layout) });
    });
    const zooms = [
      Object.assign(
        button("−", () => zoomTo(shown.zoom / 1.25)),
        { ariaLabel: "Zoom out" },
      ),
      Object.assign(
        button("+", () => zoomTo(shown.zoom * 1.25)),
        { ariaLabel: "Zoom in" },
      ),
      button("Fit", () => zoomTo(fitting())),
    ];
    const whole = shown.root !== derivation && button("Whole proof", () => open(derivation));
    const hadFocus = buttons.contains(document.activeElement);
    fill(buttons, [...choices, ...(isTree ? zooms : []), whole]);
    if (hadFocus) choices.find((it) => it.ariaPressed === "true")?.focus();
  };

  /**
   * @param {Judgment} root
   * @param {string} [layout]  Without one, it is the tree if that fits.
   */
  const open = (root, layout) => {
    shown.root = root;
    draw(layout ?? "Tree");
    if (!layout && fitting() < SMALLEST) draw("Outline");
    zoomTo(shown.layout === "Tree" ? Math.max(LEGIBLE, fitting()) : 1);
  };
  // It can be measured only once it is on the page.
  queueMicrotask(() => open(derivation));

  const copied = element("span.faint");
  copied.role = "status";
  const copy = async () => {
    const part = {
      root: all.indexOf(shown.root),
      folded: [...folded].map((it) => all.indexOf(it)),
    };
    const { latex, error } = (await page.askAgain(part)) ?? {};
    if (!latex) return fill(copied, [error]);
    try {
      await navigator.clipboard.writeText(latex);
      fill(copied, ["Copied."]);
    } catch {
      fill(legend, [element("pre", latex)]);
      legend.scrollIntoView();
    }
  };
  return [
    element("div.controls.sticky", buttons, button("Copy LaTeX", copy), copied),
    frame,
    legend,
    omitted > 0 && element("p.faint", `${omitted} more judgments are not shown.`),
    ...reports(errors, page.origin),
  ];
}
