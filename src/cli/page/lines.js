// The lines of written work, and the edits that the Practice views make to them.
// The text is all the state that there is, so comments and `where` lines are never lost.

/**
 * @typedef {object} Line
 * @property {string} margin  The spaces before it.
 * @property {string} claim
 * @property {string | null} rule  What follows `by`.
 */

const INDENT = "  ";
export const OPEN = "?";
export const ARROW = "-->";

/** @type {(text: string) => Line[]} */
export function linesOf(text) {
  return text.split("\n").map((line) => {
    const margin = line.slice(0, line.length - line.trimStart().length);
    const [, claim = line.trim(), rule = null] = line.trim().match(/^(.*\S)\s+by\s+(\S+)$/) ?? [];
    return isRemark(claim) ? { margin, claim: line.trim(), rule: null } : { margin, claim, rule };
  });
}

/** @type {(lines: Line[]) => string} */
export function textOf(lines) {
  return lines.map((it) => it.margin + it.claim + (it.rule ? `  by ${it.rule}` : "")).join("\n");
}

/**
 * Whether a line is no step of its own.
 * @type {(claim: string) => boolean}
 */
export function isRemark(claim) {
  return /^($|\/\/|\(\* |where |store:|value:|\^)/.test(claim);
}

/**
 * Work in braces, or drawn as a tree, does not have a step to a line.
 * @type {(text: string) => boolean}
 */
export function needsText(text) {
  return /\sby\s+[^\s{]+ *\{|^[\s│]*[├└]/m.test(text);
}

/**
 * The index just past the premises of a step.
 * @type {(lines: Line[], index: number) => number}
 */
function endOf(lines, index) {
  const depth = lines[index].margin.length;
  const after = lines.findIndex((it, at) => at > index && it.margin.length <= depth);
  return after < 0 ? lines.length : after;
}

/** @type {(lines: Line[], index: number) => boolean} */
export function hasPremises(lines, index) {
  return lines.slice(index + 1, endOf(lines, index)).some((it) => !isRemark(it.claim));
}

/**
 * Gives a step another rule. Its premises go, unless work has been done on one of them.
 * @type {(lines: Line[], index: number, rule: string) => Line[]}
 */
export function withRule(lines, index, rule) {
  const end = endOf(lines, index);
  const isUntouched = lines.slice(index + 1, end).every((it) => it.rule === OPEN);
  const count = isUntouched ? end - index : 1;
  return lines.toSpliced(index, count, { ...lines[index], rule });
}

/** @type {(lines: Line[], index: number, premises: string[]) => Line[]} */
export function withPremises(lines, index, premises) {
  const end = endOf(lines, index);
  const margin = end > index + 1 ? lines[index + 1].margin : lines[index].margin + INDENT;
  return lines.toSpliced(end, 0, ...premises.map((claim) => ({ margin, claim, rule: OPEN })));
}

/**
 * Takes a line away, and with a step of a derivation its premises.
 * @type {(lines: Line[], index: number, hasPremises: boolean) => Line[]}
 */
export function without(lines, index, hasPremises) {
  return lines.toSpliced(index, hasPremises ? endOf(lines, index) - index : 1);
}
