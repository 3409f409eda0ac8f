// The exercises of an instructor's sheets. While one is open the other views are put away, since
// they would give its answer.

import { remember, remembered } from "./address.js";
import { Channel } from "./api.js";
import { button, byId, download, element, fill, onChoice } from "./dom.js";
import { reports } from "./reports.js";
import { field, practice } from "./practice.js";

/** @import {Dialect} from "./api.js" */
/** @import {Child} from "./dom.js" */

/**
 * @typedef {string | any[]} Prose  Text, or a tag and its parts.
 * @typedef {object} Exercise
 * @property {string} kind
 * @property {Dialect[]} languages
 * @property {string} question
 * @property {string} markdown  The handout, from the last answer up to this one.
 * @property {Prose[]} prose
 *
 * @typedef {{name: string, exercises: Exercise[], ending: string}} Sheet
 * @typedef {{id: string, sheet: Sheet, exercise: Exercise, number: number}} Entry
 */

const picker = /** @type {HTMLSelectElement} */ (byId("exercises"));
const [beginning, grading] = [new Channel(), new Channel()];
/** The answers of this visit. A browser may refuse to store them. */
const answers = /** @type {Map<string, string>} */ (new Map());
/** @type {Entry[]} */
let entries = [];
/** @type {(id: string | null) => void} */
let goTo = () => {};
/** @type {(answer: string) => void} */
let onAnswer = () => {};

/**
 * An answer goes by its question, so that it stays with it when the sheet gains another.
 * @type {(entry: Entry) => string}
 */
function keyOf({ sheet, exercise: { kind, languages, question } }) {
  const names = languages.map((it) => it.file ?? it.lang);
  return `answer ${JSON.stringify([location.pathname, sheet.name, kind, names, question])}`;
}

/** @type {(entry: Entry) => string} */
function answerTo(entry) {
  return remembered(keyOf(entry)) ?? answers.get(keyOf(entry)) ?? "";
}

/** @type {(entry: Entry, answer: string) => void} */
function keep(entry, answer) {
  answers.set(keyOf(entry), answer);
  remember(keyOf(entry), answer);
  onAnswer(answer);
}

/**
 * @param {(id: string | null) => void} open  Goes to an exercise, or back to the playground.
 * @param {(answer: string) => void} answered
 */
export async function setUpExercises(open, answered) {
  [goTo, onAnswer] = [open, answered];
  /** @type {Sheet[]} */
  const sheets = await fetch("sheets.json")
    .then(
      (it) => it.json(),
      () => [],
    )
    .catch(() => []);
  entries = sheets.flatMap((sheet) =>
    sheet.exercises.map((exercise, index) => ({
      id: `${sheet.name}/${index + 1}`,
      sheet,
      exercise,
      number: index + 1,
    })),
  );
  const groups = [...Map.groupBy(entries, (it) => it.sheet)].map(([{ name }, own]) => {
    const options = own.map((it) => new Option(`${it.number}. ${it.exercise.kind}`, it.id));
    return Object.assign(element("optgroup", ...options), { label: name });
  });
  fill(picker, [new Option("Exercises", ""), ...groups]);
  picker.hidden = entries.length === 0;
  onChoice(picker, () => open(picker.value || null));
}

/** @type {(prose: Prose) => Child} */
function drawn(prose) {
  return typeof prose === "string" ? prose : element(prose[0], ...prose.slice(1).map(drawn));
}

/**
 * Shows an exercise, or with no `id` the playground.
 * @param {string | null} id
 * @param {string | null} linked  The answer that the link has.
 * @returns {string | null} The answer that is shown, unless there is no such exercise.
 */
export function showExercise(id, linked) {
  const entry = entries.find((it) => it.id === id);
  document.body.classList.toggle("in-exercise", Boolean(entry));
  [byId("exercise").hidden, picker.value] = [!entry, entry?.id ?? ""];
  beginning.cancel();
  grading.cancel();
  fill(byId("answer"), []);
  if (!entry) return null;

  const [own, index] = [answerTo(entry), entries.indexOf(entry)];
  const shown = linked ?? own;
  /** @type {(label: string, other: Entry | undefined) => Child} */
  const move = (label, other) => other && button(label, () => goTo(other.id));
  /** @type {(answer: string) => void} */
  const choose = (answer) => {
    keep(entry, answer);
    showExercise(id, null);
  };
  const isAnother = shown !== own && own !== "";
  if (!isAnother && shown !== own) keep(entry, shown);
  fill(byId("question"), [
    element(
      "div.controls",
      move("← Previous", entries[index - 1]),
      move("Next →", entries[index + 1]),
      button("Download my answers", () => downloadAnswers(entry.sheet)),
      button("Leave", () => goTo(null)),
    ),
    ...entry.exercise.prose.map(drawn),
    entry.exercise.question && element("pre", entry.exercise.question),
  ]);
  if (isAnother) {
    const choices = [
      button("Keep mine", () => choose(own)),
      button("Take the link's", () => choose(shown)),
    ];
    fill(byId("answer"), [
      element("p", "This link has another answer than the one that you have written."),
      element("pre", shown),
      element("div.controls", ...choices),
    ]);
  } else {
    void showAnswer(entry, shown);
  }
  return shown;
}

/** @type {(entry: Entry, work: string) => Promise<void>} */
async function showAnswer(entry, work) {
  const { kind, languages, question } = entry.exercise;
  const [isWork, reduces] = [kind === "derive" || kind === "step", kind === "step"];
  const verdict = Object.assign(element("div"), { id: "grade", role: "status" });
  let timer = 0;
  /** @type {(answer: string) => Promise<void>} */
  const grade = async (answer) => {
    const graded = await grading.ask({ action: "grade", kind, languages, question, answer });
    if (!graded) return;
    const { ok, errors = [], error } = graded;
    // The steps have their own marks, so only what those cannot show is said.
    const said = errors.filter(
      (/** @type {any} */ it) => !isWork || it.message.startsWith("each step"),
    );
    verdict.ariaBusy = "false";
    fill(
      verdict,
      answer.trim()
        ? [
            ok && element("p.good", "✓ This earns its points."),
            error && element("p.bad", `✗ ${error}`),
            ...reports(said, { text: answer }),
          ]
        : [],
    );
  };
  /** @type {(answer: string) => void} */
  const answered = (answer) => {
    keep(entry, answer);
    grading.cancel();
    verdict.ariaBusy = "true";
    clearTimeout(timer);
    timer = setTimeout(() => verdict.isConnected && grade(answer), 300);
  };
  /** @type {Child[]} */
  let editor = [field("Your answer", work, answered)];
  if (isWork) {
    const subject = { ...languages[0], program: question };
    const opening = await beginning.ask({ ...subject, action: "begin", reduces });
    if (!opening) return;
    const assignment = { subject, reduces, work, keep: answered, hasHints: false };
    editor = opening.error
      ? [element("p.bad", `✗ ${opening.error}`)]
      : practice(opening, assignment);
  }
  fill(byId("answer"), [...editor, verdict]);
  await grade(work);
}

/**
 * The handout with the answers filled in, as `gamut grade` reads it.
 * @param {Sheet} sheet
 */
function downloadAnswers(sheet) {
  const sections = entries
    .filter((it) => it.sheet === sheet)
    .map((entry) => {
      const answer = answerTo(entry);
      const fence = "`".repeat(
        Math.max(2, ...(answer.match(/[`~'‘’´]+/g) ?? []).map((it) => it.length)) + 1,
      );
      return `${entry.exercise.markdown}${fence}answer\n${answer}\n${fence}\n\n`;
    });
  download(`answers-${sheet.name}`, [...sections, sheet.ending].join(""));
}
