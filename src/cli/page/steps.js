// The Steps view: each reduction, with its redex and what the one before has left.

import { code, element, table } from "./dom.js";
import { reports } from "./reports.js";
import { walkthrough } from "./walkthrough.js";

/** @import {Page, Problem} from "./api.js" */
/** @import {Child} from "./dom.js" */

/**
 * @typedef {{from: number, to: number}} Stretch  Offsets in characters.
 * @typedef {object} Reading
 * @property {string} text
 * @property {Stretch | null} redex
 * @property {{name: string, term: string}[]} definitions
 * @property {{place: string, value: string}[]} store
 *
 * @typedef {{rule: string | null, term: string, redex: Stretch | null, reading: Reading}} Reduction
 */

/**
 * The text before a stretch, in it and after it.
 * @type {(text: string, stretch: Stretch | null) => string[]}
 */
function pieces(text, stretch) {
  const [characters, { from, to }] = [[...text], stretch ?? { from: 0, to: 0 }];
  return [[0, from], [from, to], [to]].map((range) => characters.slice(...range).join(""));
}

/**
 * Where `later` has something else than the redex of `earlier`, if that is all that has changed.
 * Spaces do not count, since each step is laid out anew, nor do brackets that only grouped the redex.
 * @type {(earlier: {text: string, redex: Stretch | null}, later: string) => Stretch | null}
 */
function replacement({ text, redex }, later) {
  const [before, , after] = pieces(text, redex).map((it) => it.replace(/\s/g, ""));
  const characters = [...later];
  const solid = [...characters.keys()].filter((it) => characters[it].trim());
  const bare = later.replace(/\s/g, "");
  const frames = [[before, after]];
  if (before.endsWith("(") && after.startsWith(")"))
    frames.push([before.slice(0, -1), after.slice(1)]);
  const frame = frames.find(([start, end]) => bare.startsWith(start) && bare.endsWith(end));
  if (!redex || !frame) return null;
  const inside = solid.slice([...frame[0]].length, solid.length - [...frame[1]].length);
  return inside.length ? { from: inside[0], to: inside[inside.length - 1] + 1 } : null;
}

/**
 * The first step after `index` whose redex is not part of what that one's redex became.
 * @type {(steps: Reduction[], index: number) => number}
 */
function stepOver(steps, index) {
  const start = { text: steps[index].term, redex: steps[index].redex };
  const isDone = (/** @type {Reduction} */ { term, redex }) => {
    const place = replacement(start, term);
    return !place || !redex || redex.from < place.from || redex.to > place.to;
  };
  const found = steps.findIndex((step, own) => own > index && isDone(step));
  return found < 0 ? steps.length - 1 : found;
}

/** @type {(reading: Reading, result: Stretch | null) => HTMLElement} */
function marked({ text, redex }, result) {
  let offset = 0;
  const [before, inside, after] = pieces(text, redex).map((piece) => {
    const own = (/** @type {number} */ at) => Math.max(0, at - offset);
    const parts = pieces(piece, result && { from: own(result.from), to: own(result.to) });
    offset += [...piece].length;
    return [parts[0], parts[1] && element("span.result", parts[1]), parts[2]];
  });
  return element("pre", ...before, redex && element("mark", ...inside), ...after);
}

/**
 * @param {object} answer
 * @param {Reduction[]} answer.steps
 * @param {number[]} answer.repeats  The steps that look just as the next one does.
 * @param {number} answer.omitted
 * @param {string | null} answer.value
 * @param {Problem[]} answer.errors
 * @param {Page} page
 * @returns {Child[]}
 */
export function stepsView({ steps, repeats, omitted, value, errors }, page) {
  const problems = () => reports(errors, page.origin);
  if (!steps.length) return [element("div.controls", page.uncheckedSwitch()), ...problems()];
  const last = steps.length - 1;
  const shown = [...steps.keys()].filter((it) => !repeats.includes(it));
  const isBeforeGap = (/** @type {number} */ index) => index + 1 === last && omitted > 0;

  /** @type {(index: number) => Child[]} */
  const label = (index) => {
    if (isBeforeGap(index)) return [`Then ${omitted} steps are not shown`];
    if (index < last) {
      const rule = element("span", steps[index + 1].rule);
      rule.dataset.rule = rule.textContent ?? "";
      return ["Next: ", rule];
    }
    if (errors.length) return [element("span.bad", "✗ It stops here")];
    return [steps[last].redex ? "The run goes on for longer than can be shown" : "The value"];
  };
  /** @type {(position: number) => Child[]} */
  const line = (position) => {
    const [index, earlier] = [shown[position], shown[position - 1]];
    const { reading } = steps[index];
    const follows = position > 0 && !isBeforeGap(earlier);
    const result = follows ? replacement(steps[earlier].reading, reading.text) : null;
    return [element("small.label", ...label(index)), marked(reading, result)];
  };
  /** @type {(position: number) => Child[]} */
  const below = (position) => {
    const index = shown[position];
    const { text, store } = steps[index].reading;
    const words = new Set(text.split(/[\s()[\]{},;]+/));
    const named = steps.slice(0, index + 1).flatMap((it) => it.reading.definitions);
    const definitions = named
      .filter((it) => words.has(it.name))
      .map((it) => element("pre.faint", `${it.name} =\n${it.term.replace(/^/gm, "  ")}`));
    const ending = value ? [element("p", element("span.good", "✓ Value "), code(value))] : [];
    return [
      ...(index === last ? [...ending, ...problems()] : []),
      ...(store.length
        ? [element("h2", "Store"), table(store.map((it) => [code(it.place), code(it.value)]))]
        : []),
      ...(definitions.length ? [element("h2", "Where"), ...definitions] : []),
    ];
  };
  /** @type {(position: number) => number} */
  const over = (position) => {
    const done = stepOver(steps, shown[position]);
    return shown.findIndex((it) => it >= done);
  };
  return [walkthrough({ count: shown.length, line, below, over }, page, page.uncheckedSwitch())];
}
