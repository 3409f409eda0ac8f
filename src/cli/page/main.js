// The page's state: the language, the program and the view, all of them kept in the address.

import { exerciseFragment, fragmentOf, linkedExercise, readLink } from "./address.js";
import { Channel } from "./api.js";
import { button, byId, code, element, fill, onChoice } from "./dom.js";
import { beginDraft, keepDraft, lastDraft, showDrafts } from "./drafts.js";
import { Editor } from "./editor.js";
import { setUpExercises, showExercise } from "./exercises.js";
import { setUpFiles } from "./files.js";
import { byCourse, columns, setUpFrame } from "./frame.js";
import { showHelp } from "./help.js";
import { reports } from "./reports.js";
import { setUpTabs, showTab } from "./tabs.js";
import { setUpRuleTips } from "./tip.js";
import { VIEWS } from "./views.js";
import { setUpWorkshop, showFinding } from "./workshop.js";

/** @import {Link} from "./address.js" */
/** @import {Language, Page, Problem} from "./api.js" */
/** @import {Child} from "./dom.js" */
/** @typedef {{lang: string, definition: string | null}} Dialect  A language, or a file that changes it. */

/** How long typing must pause before the library is asked, in milliseconds. */
const PAUSE = 120;
/** The title of the example that a first visit opens. */
const OPENING = "start";

const picker = /** @type {HTMLSelectElement} */ (byId("language"));
const examples = /** @type {HTMLSelectElement} */ (byId("example"));
const [panel, notice] = [byId("view"), byId("notice")];
const [checking, viewing, asking] = [new Channel(), new Channel(), new Channel()];
/** The choice in the picker that stands for the language file. */
const ownOption = Object.assign(new Option("changed", ""), { hidden: true });

/** @type {Language[]} */
let languages = [];
const state = { lang: "", isChanged: false, view: "result", unchecked: false };
/** What has been written in the two views for practice. */
const work = { derivation: "", reduction: "" };
/** The step that each view is at, from 0. */
let positions = /** @type {Record<string, number>} */ ({});
/** The exercise that is open in place of the playground. */
let exercise = /** @type {string | null} */ (null);
/** The language in which the text was last edited, to translate it from. */
let writtenIn = dialectOf("");
/** The language of each text that was replaced or that replaced one, for Undo and Redo to go back to. */
const dialects = /** @type {Map<string, Dialect>} */ (new Map());
/** The text before the last edit, if that may have brought a `#lang` line. */
let beforePaste = /** @type {string | null} */ (null);
let [timer, turn, lastText] = [0, 0, ""];

const editor = new Editor("program", "verdict", (kind) => {
  const isHistory = kind?.startsWith("history");
  const earlier = isHistory && dialects.get(editor.text);
  if (earlier) speak(earlier);
  if (!isHistory) beforePaste ??= lastText;
  writtenIn = dialect();
  tell();
  // What Undo brings back is a draft already, and must not take the place of the newer one.
  if (earlier) changed();
  else edited();
});
const definitionEditor = new Editor("definition", "definition-verdict", () => {
  showFinding();
  writtenIn = dialect();
  edited();
});

/** @type {(lang: string) => Dialect} */
function dialectOf(lang) {
  return { lang, definition: null };
}

/** @returns {Dialect} */
function dialect() {
  return { lang: state.lang, definition: state.isChanged ? definitionEditor.text : null };
}

/** @returns {Link} */
function link() {
  return {
    ...dialect(),
    ...work,
    view: state.view,
    program: editor.text,
    unchecked: state.unchecked,
    step: (positions.steps ?? 0) + 1,
  };
}

/** @param {Dialect} next */
function speak({ lang, definition }) {
  if (definition !== dialect().definition) showFinding();
  if (definition !== null && definition !== definitionEditor.text)
    definitionEditor.reset(definition);
  Object.assign(state, { lang, isChanged: definition !== null });
}

/**
 * Goes on to another language or program, in a way that Back and Undo take back.
 * @param {Dialect} next
 * @param {string} program
 * @param {boolean} [isNew]  Whether it needs an entry of its own in the history.
 */
function move(next, program, isNew = true) {
  if (isNew) history.pushState(null, "", location.hash);
  if (program !== editor.text) {
    dialects.set(editor.text, writtenIn).set(program, next);
    writtenIn = next;
  }
  speak(next);
  editor.replace(program);
  tell();
  changed();
}

/** @type {Page} */
const page = {
  light: (span) => editor.light(span),
  get origin() {
    return editor.origin;
  },
  askAgain: (more) =>
    asking.ask({ ...dialect(), action: VIEWS[state.view].action, program: editor.text, ...more }),
  get position() {
    return positions[state.view] ?? 0;
  },
  set position(index) {
    positions[state.view] = index;
    rewriteAddress();
  },
  open: (name, program) =>
    move(state.isChanged && name === ownOption.text ? dialect() : dialectOf(name), program),
  uncheckedSwitch() {
    const box = Object.assign(document.createElement("input"), { type: "checkbox" });
    Object.assign(box, { id: "unchecked", checked: state.unchecked });
    box.onchange = () => {
      state.unchecked = box.checked;
      update();
    };
    return element("label.faint", box, " Skip the type checker");
  },
  get changeLanguage() {
    return state.isChanged ? null : openDefinition;
  },
  assignment(reduces) {
    const kind = reduces ? "reduction" : "derivation";
    /** @type {(text: string) => void} */
    const keep = (text) => {
      work[kind] = text;
      keepDraft(link());
      rewriteAddress();
    };
    const subject = { ...dialect(), program: editor.text };
    return { subject, reduces, work: work[kind], keep, hasHints: true };
  },
};

/**
 * Opens an exercise, or with no `id` goes back to the playground.
 * @param {string | null} id
 * @param {string | null} [linked]  The answer that a link has for it.
 */
function openExercise(id, linked = null) {
  exercise = id;
  const answer = showExercise(id, linked);
  if (id === null || answer === null) exercise = null;
  else writeAddress(exerciseFragment(id, answer));
  update();
}

async function openDefinition() {
  const { definition } = (await asking.ask({ action: "starter", lang: state.lang })) ?? {};
  if (!definition) return;
  move({ lang: state.lang, definition }, editor.text);
  definitionEditor.scrollTo(definition.split("\n").indexOf("typing"));
  byId("workshop").scrollIntoView({ block: "nearest" });
}

/**
 * Shows a notice over the editor, or with no arguments takes it away.
 * @param {...Child} children
 */
function tell(...children) {
  asking.cancel();
  fill(notice, children);
  notice.hidden = children.length === 0;
}

/**
 * The same, with a button that takes the notice away.
 * @param {...Child} children
 */
function say(...children) {
  tell(
    ...children,
    button("Close", () => tell()),
  );
}

/** The user has typed. */
function edited() {
  positions = {};
  keepDraft(link());
  update(PAUSE);
}

/** The user has gone on to another program or language. */
function changed() {
  positions = {};
  beginDraft(link(), true);
  update();
}

/**
 * Brings the address, the controls and the answers in line with the state.
 * @param {number} [delay]
 */
function update(delay = 0) {
  checking.cancel();
  viewing.cancel();
  [panel.ariaBusy, lastText] = ["true", editor.text];
  showControls();
  clearTimeout(timer);
  const own = ++turn;
  if (exercise !== null) return fill(panel, []);
  const written = fragmentOf(link()).then((fragment) => own === turn && writeAddress(fragment));
  timer = setTimeout(() => written.then(() => void (own === turn && refresh())), delay);
}

/** Brings only the address in line with the state. */
function rewriteAddress() {
  const [own, wanted] = [turn, JSON.stringify(link())];
  const isCurrent = () => own === turn && wanted === JSON.stringify(link());
  void fragmentOf(link()).then((fragment) => isCurrent() && writeAddress(fragment));
}

/** @param {string} fragment */
function writeAddress(fragment) {
  try {
    history.replaceState(null, "", fragment);
  } catch {
    // Some browsers refuse when asked very often. The draft is kept all the same.
  }
}

/** @param {boolean} isFirst */
async function readAddress(isFirst) {
  turn++;
  const [id, answer] = linkedExercise();
  if (id !== null && !isFirst) return openExercise(id, answer);
  const { lang, view, program, unchecked, definition, isDamaged, ...written } =
    await readLink(lastDraft());
  positions = { steps: (written.step ?? 1) - 1 };
  Object.assign(work, { derivation: written.derivation, reduction: written.reduction });
  const opening = languages.findLast((it) => it.examples.some(({ title }) => title === OPENING));
  const before = writtenIn;
  speak({ lang: lang ?? (opening ?? languages[0])?.name ?? "", definition });
  const offered = current()?.examples ?? [];
  const example = offered.find(({ title }) => title === OPENING) ?? offered[0];
  const text = program ?? example?.program ?? "";
  const usual = program === null && example?.title === OPENING ? "compare" : "result";
  Object.assign(state, { view: view && Object.hasOwn(VIEWS, view) ? view : usual, unchecked });
  writtenIn = dialect();
  if (isFirst) editor.reset(text);
  else if (text !== editor.text) {
    dialects.set(editor.text, before).set(text, writtenIn);
    editor.replace(text);
  }
  // A link that is only looked at is not the state to come back to.
  beginDraft(link(), false);
  if (isDamaged) tell("The language in this link is damaged, as if the link was cut short.");
  else tell();
  openExercise(id, answer);
  if (id !== null && exercise === null) tell(`This page has no exercise ${id}.`);
  if (definition !== null) definitionEditor.scrollTo(definition.split("\n").indexOf("typing"));
}

/** @returns {Language | undefined} */
function current() {
  return languages.find(({ name }) => name === state.lang);
}

function showControls() {
  byId("workshop").hidden = byId("between-editors").hidden = ownOption.hidden = !state.isChanged;
  picker.value = state.isChanged ? "" : state.lang;
  if (!state.isChanged) byId("summary").textContent = current()?.summary ?? "";
  const offered = current()?.examples ?? [];
  const options = offered.map(({ title, program }, index) => {
    return new Option(title, String(index), false, program === editor.text);
  });
  fill(examples, [new Option("Examples", ""), ...options]);
  showTab(state.view);
}

/** @type {(message: string) => any[]} */
const refusal = (message) => [{ message }];

/** @returns {Promise<boolean>} Whether the language file is right, and is still the one to use. */
async function checkDefinition() {
  const answer = await checking.ask({ action: "define", definition: definitionEditor.text });
  if (!answer) return false;
  const { name, summary, errors = refusal(answer.error) } = answer;
  if (!answer.error) definitionEditor.annotate(answer);
  definitionEditor.showVerdict(errors, "The language ", code(name), " is defined");
  if (errors.length) {
    editor.withdrawVerdict("Not checked, since the language has a mistake");
    fill(panel, [
      element("h2.bad", "✗ The language has a mistake"),
      ...reports(answer.errors ?? [], definitionEditor.origin),
    ]);
    panel.ariaBusy = "false";
    return false;
  }
  [ownOption.text, byId("summary").textContent] = [name, summary];
  return true;
}

async function refresh() {
  if (state.isChanged && !(await checkDefinition())) return;
  const request = { ...dialect(), program: editor.text, unchecked: state.unchecked };
  const { action, draw } = VIEWS[state.view];
  const viewed = viewing.ask({
    ...request,
    action,
    width: columns(),
    reduces: state.view === "reduce",
  });

  const analysis = await checking.ask({ ...request, action: "check" });
  if (!analysis) return;
  const [before, { declared }] = [beforePaste, analysis];
  beforePaste = null;
  const firstLine = (/** @type {string} */ text) => text.trimStart().split("\n")[0];
  if (
    before !== null &&
    declared &&
    declared !== state.lang &&
    firstLine(before) !== firstLine(editor.text)
  ) {
    dialects.set(before, dialect()).set(editor.text, (writtenIn = dialectOf(declared)));
    return move(writtenIn, editor.text, false);
  }
  editor.light(null);
  if (!analysis.error) editor.annotate(analysis);
  const verdict = analysis.type ? ["Well typed: ", code(analysis.type)] : ["Well formed"];
  editor.showVerdict(analysis.errors ?? refusal(analysis.error), ...verdict);

  const answer = await viewed;
  if (!answer) return;
  const faults = (answer.errors ?? []).filter((/** @type {Problem} */ it) => it.kind === "runtime");
  if (faults.length && !analysis.error) {
    const errors = [...analysis.errors, ...faults];
    editor.annotate({ ...analysis, errors });
    editor.showVerdict(errors);
  }
  const focused = panel.contains(document.activeElement) ? document.activeElement?.id : undefined;
  fill(panel, answer.error ? [element("p.bad", `✗ ${answer.error}`)] : draw(answer, page));
  panel.ariaBusy = "false";
  if (focused !== undefined) (byId(focused) ?? panel).focus();
}

function changeLanguage() {
  const [from, to] = [writtenIn, picker.value];
  if (!to) return;
  const translate = async () => {
    const answer = await asking.ask({ action: "translate", ...from, to, program: editor.text });
    if (answer?.program) {
      move(dialectOf(to), `${answer.program}\n`, false);
      const guess =
        answer.untypable && "No annotations could type this program; these are the best guess";
      if (guess || answer.caveat) say(`${guess || answer.caveat}.`);
    } else if (answer) {
      say(
        answer.error ?? "It cannot be translated.",
        ...reports(answer.errors ?? [], editor.origin),
      );
    }
  };
  move(dialectOf(to), editor.text);
  if (from.lang !== to && editor.text.trim() !== "") {
    const choices = [button("Translate", translate), button("Keep the text", () => tell())];
    tell(`Translate the program from ${from.lang} to ${to}?`, ...choices);
  }
}

/** @param {string} name */
function changeView(name) {
  state.view = name;
  update();
}

setUpTabs(changeView);
picker.onchange = changeLanguage;
onChoice(examples, () => {
  const example = examples.value ? current()?.examples[Number(examples.value)] : undefined;
  if (example) move(dialect(), example.program);
});
byId("discard").onclick = () => {
  const closed = dialect();
  move(dialectOf(state.lang), editor.text);
  say(
    "The changed language is closed.",
    button("Undo", () => move(closed, editor.text)),
  );
  byId("program").focus();
};
byId("help").onclick = showHelp;
byId("drafts").onclick = () =>
  showDrafts(({ lang, definition, program, derivation = "", reduction = "" }) => {
    Object.assign(work, { derivation, reduction });
    move({ lang: lang ?? state.lang, definition }, program ?? "");
  });
setUpFiles({
  address: async () => new URL(await fragmentOf(link()), location.href).href,
  files() {
    const { lang, definition } = dialect();
    if (definition === null) return [[`program.${lang}`, editor.text]];
    return [
      ["program.txt", editor.text],
      [`${ownOption.text}.gamut`, definition],
    ];
  },
  open(name, text) {
    if (name.endsWith(".gamut")) return move({ lang: state.lang, definition: text }, editor.text);
    const named = languages.find((it) => name.endsWith(`.${it.name}`));
    beforePaste = "";
    move(named ? dialectOf(named.name) : dialect(), text);
  },
  say,
});
setUpRuleTips(panel, dialect);
addEventListener("popstate", () => readAddress(false));
setUpFrame(() => update());
setUpWorkshop(
  () => definitionEditor.text,
  (program, view) => {
    history.pushState(null, "", location.hash);
    state.view = view;
    move(dialect(), program, false);
  },
);

const exercises = setUpExercises(
  (id) => {
    history.pushState(null, "", location.hash);
    openExercise(id);
  },
  (answer) => exercise !== null && writeAddress(exerciseFragment(exercise, answer)),
);
const [listed] = await Promise.all([asking.ask({ action: "languages" }), exercises]);
languages = listed.languages ?? [];
fill(picker, [ownOption, ...byCourse(languages)]);
if (listed.error) fill(panel, [element("pre.bad", `✗ ${listed.error}`)]);
else await readAddress(true);
