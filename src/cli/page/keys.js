// What keys do in an editor. Each is a function from the text and its selection to one edit.

/**
 * @typedef {{text: string, start: number, end: number, comment: string[]}} Scene
 * @typedef {{from: number, to: number, text: string, select: [number, number]}} Edit
 */

const [OPENERS, CLOSERS] = ["([{", ")]}"];
const INDENT = "  ";

/**
 * Puts `before` and `after` in place of a stretch, with the caret between them.
 * @type {(from: number, to: number, before: string, after?: string) => Edit}
 */
function around(from, to, before, after = "") {
  const caret = from + before.length;
  return { from, to, text: before + after, select: [caret, caret] };
}

/** @type {(text: string, offset: number) => number} */
function lineStart(text, offset) {
  return offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

/**
 * Changes every line that the selection touches.
 * @type {(scene: Scene, change: (lines: string[]) => string[]) => Edit}
 */
function byLines({ text, start, end }, change) {
  const from = lineStart(text, start);
  const to = `${text}\n`.indexOf("\n", end > start ? end - 1 : end);
  const changed = change(text.slice(from, to).split("\n")).join("\n");
  const caret = Math.max(from, start + changed.length - (to - from));
  return {
    from,
    to,
    text: changed,
    select: end > start ? [from, from + changed.length] : [caret, caret],
  };
}

/**
 * The offsets of the brackets that are open at `offset`, outside comments.
 * @type {(scene: Scene, offset: number) => number[]}
 */
function openAt({ text, comment }, offset) {
  const [open, mark] = [/** @type {number[]} */ ([]), comment[0].trim()];
  for (let at = 0; at < offset; at++) {
    if (text.startsWith(mark, at)) at = `${text}\n`.indexOf("\n", at);
    else if (OPENERS.includes(text[at])) open.push(at);
    else if (CLOSERS.includes(text[at])) open.pop();
  }
  return open;
}

/** @type {(scene: Scene) => Edit} */
function newLine(scene) {
  const { text, start, end } = scene;
  const line = lineStart(text, start);
  const [before, now] = [openAt(scene, line), openAt(scene, start)];
  const indentAt = (/** @type {number} */ offset) =>
    text.slice(lineStart(text, offset), offset).match(/^[ \t]*/)?.[0] ?? "";
  const innermost = now.at(-1);
  let indent = indentAt(start);
  if (innermost !== undefined && innermost !== before.at(-1)) {
    indent = " ".repeat(innermost - lineStart(text, innermost)) + INDENT;
  } else if (now.length < before.length) {
    indent = indentAt(before[0]);
  }
  return around(start, end, `\n${indent}`);
}

/** @type {(scene: Scene) => Edit} */
function toggleComment(scene) {
  const [open, close] = scene.comment;
  return byLines(scene, (lines) => {
    const filled = lines.filter((it) => it.trim());
    const column = Math.min(...filled.map((it) => it.search(/\S/)));
    const isComment = (/** @type {string} */ it) =>
      it.trim().startsWith(open.trim()) && it.trim().endsWith(close.trim());
    /** @type {(line: string) => string} */
    const toggled = (line) => {
      if (!filled.every(isComment))
        return line.slice(0, column) + open + line.slice(column) + close;
      const bare = line.replace(line.trim().startsWith(open) ? open : open.trim(), "");
      return close ? bare.slice(0, bare.lastIndexOf(close.trim())).trimEnd() : bare;
    };
    return lines.map((it) => (it.trim() ? toggled(it) : it));
  });
}

/**
 * The edit that a key makes, unless the browser's own will do.
 * @param {KeyboardEvent} event
 * @param {Scene} scene
 * @returns {Edit | null}
 */
export function editFor(event, scene) {
  const { key, shiftKey } = event;
  const { text, start, end } = scene;
  // AltGr, which some keyboards need for brackets, can count as Ctrl and Alt.
  const isCommand = event.metaKey || (event.ctrlKey && !event.altKey);
  if (isCommand) return key === "/" ? toggleComment(scene) : null;
  if (key === "Enter") return newLine(scene);
  if (key === "Tab") {
    if (shiftKey)
      return byLines(scene, (lines) => lines.map((it) => it.replace(/^( {1,2}|\t)/, "")));
    if (start === end) return around(start, end, INDENT);
    return byLines(scene, (lines) => lines.map((it) => INDENT + it));
  }
  const closer = key.length === 1 ? CLOSERS[OPENERS.indexOf(key)] : undefined;
  if (closer && end > start) {
    return {
      from: start,
      to: end,
      text: key + text.slice(start, end) + closer,
      select: [start + 1, end + 1],
    };
  }
  if (end > start) return null;
  if (closer && /^[\s)\]},;]?$/.test(text[end] ?? "")) return around(start, end, key, closer);
  // Typing the bracket that closed itself only passes it.
  const isPassed = key === text[start] && CLOSERS.includes(key);
  if (isPassed && openAt(scene, text.length).length === 0) return around(start + 1, start + 1, "");
  const isInEmptyPair =
    start > 0 && text[start] && text[start] === CLOSERS[OPENERS.indexOf(text[start - 1])];
  return key === "Backspace" && isInEmptyPair ? around(start - 1, start + 1, "") : null;
}
