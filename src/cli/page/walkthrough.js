// The Inference and Steps views, which are moved through one step at a time.

import { button, code, element, fill, reports, table } from "./dom.js";

/** @import {Page, Problem, Span} from "./api.js" */
/** @import {Child} from "./dom.js" */

/**
 * @typedef {{variable: string, type: string}} Solved
 * @typedef {object} Equation
 * @property {string} kind
 * @property {string} term
 * @property {Span} span
 * @property {string} statement
 * @property {string[]} parts
 * @property {Solved[]} solved
 * @property {Solved[]} substitution
 * @property {string | null} failure
 *
 * @typedef {object} Reduction
 * @property {string | null} rule
 * @property {string} term
 * @property {{from: number, to: number} | null} redex
 * @property {{place: string, value: string}[]} store
 */

/** How many steps stay in sight, the current one among them. */
const TRAIL = 5;

/**
 * Buttons for moving through `count` steps. The arrow keys press those that name them.
 * @param {number} count
 * @param {(index: number) => Child[]} line  One step in the list.
 * @param {(index: number) => Child[]} below  What is known after that step.
 * @returns {HTMLElement}
 */
function walkthrough(count, line, below) {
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
  const buttons = moves.map(([label, key, target]) => {
    const made = button(label, () => show(target()));
    made.ariaKeyShortcuts = key;
    return made;
  });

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
    buttons.forEach((made, which) => (made.ariaDisabled = String(moves[which][2]() === index)));
  }
  show(0);
  return element("div", element("div.controls", ...buttons, position), list, after);
}

/**
 * @param {object} answer
 * @param {boolean} answer.infers
 * @param {{variable: string, stands_for: string}[]} answer.variables
 * @param {Equation[]} answer.steps
 * @param {number} answer.omitted
 * @param {string | null} answer.type
 * @param {Problem[]} answer.errors
 * @param {Page} page
 * @returns {Child[]}
 */
export function inferenceView({ infers, variables, steps, omitted, type, errors }, page) {
  if (!infers) {
    return [element("p", "This language infers nothing. Derivation shows how types are checked.")];
  }
  const ending = () => [
    omitted > 0 && element("p.faint", `${omitted} more steps: see gamut infer --all.`),
    type && element("p", element("span.good", "✓ Result "), code(type)),
    ...reports(errors),
  ];
  if (!steps.length) return [type && element("p", "There are no equations to solve."), ...ending()];

  /** @type {(solved: Solved[], sign: string) => string[]} */
  const written = (solved, sign) => solved.map((it) => `${it.variable} ${sign} ${it.type}`);
  /** @type {(index: number) => Child[]} */
  const line = (index) => {
    const { kind, term, statement, parts, solved, failure } = steps[index];
    const holds = kind === "equation" && !solved.length && !failure;
    return [
      code(statement),
      element("small", `${kind} from `, code(term)),
      parts.length > 0 && element("small", "splits into ", code(parts.join(",  "))),
      solved.length > 0 && element("small", "solves ", code(written(solved, ":=").join(",  "))),
      holds && element("small", "holds already"),
      failure && element("div.bad", `✗ ${failure}`),
    ];
  };
  /** @type {(index: number) => Child[]} */
  const below = (index) => {
    page.light(steps[index].span);
    const known = written(steps[index].substitution, "=").map((entry) => [code(entry)]);
    const meanings = variables.map((it) => [code(it.variable), code(it.stands_for)]);
    const substitution = known.length ? table(known) : element("p.faint", "Nothing yet.");
    return [
      ...(index === steps.length - 1 ? ending() : []),
      element(
        "div.columns",
        element("div", element("h2", "Substitution so far"), substitution),
        element("div", element("h2", "Type variables"), table(meanings)),
      ),
    ];
  };
  return [walkthrough(steps.length, line, below)];
}

/**
 * @param {{steps: Reduction[], omitted: number, value: string | null, errors: Problem[]}} answer
 * @param {Page} page
 * @returns {Child[]}
 */
export function stepsView({ steps, omitted, value, errors }, page) {
  if (!steps.length) return [page.uncheckedSwitch(), ...reports(errors)];
  const last = steps.length - 1;
  /** @type {(index: number) => Child[]} */
  const line = (index) => {
    const { rule, term, redex } = steps[index];
    const characters = [...term];
    const { from, to } = redex ?? { from: 0, to: 0 };
    /** @type {(start: number, end?: number) => string} */
    const piece = (start, end) => characters.slice(start, end).join("");
    const skipped = index === last && omitted > 0 ? `, after ${omitted} steps not shown` : "";
    return [
      element("small", rule ? `by ${rule}${skipped}` : "the program"),
      element("code", piece(0, from), redex && element("mark", piece(from, to)), piece(to)),
    ];
  };
  /** @type {(index: number) => Child[]} */
  const below = (index) => {
    const store = steps[index].store.map((entry) => [code(entry.place), code(entry.value)]);
    const ending = value ? [element("p", element("span.good", "✓ Value "), code(value))] : [];
    return [
      store.length > 0 &&
        element("div.columns", element("div", element("h2", "Store"), table(store))),
      ...(index === last ? [...ending, ...reports(errors)] : []),
    ];
  };
  return [page.uncheckedSwitch(), walkthrough(steps.length, line, below)];
}
