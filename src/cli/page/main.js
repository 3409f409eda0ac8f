// The page's state: the language, the program and the view, all of them kept in the address.

import { Channel } from "./api.js";
import { button, byId, code, element, fill, reports } from "./dom.js";
import { Editor } from "./editor.js";
import { VIEWS } from "./views.js";

/** @import {Language, Page} from "./api.js" */
/** @import {Child} from "./dom.js" */

/** The format of links. Those of every earlier one must keep opening. */
const LINK_VERSION = "1";
/** How long typing must pause before the library is asked, in milliseconds. */
const PAUSE = 120;

const picker = /** @type {HTMLSelectElement} */ (byId("language"));
const examples = /** @type {HTMLSelectElement} */ (byId("example"));
const [panel, notice] = [byId("view"), byId("notice")];
const [checking, viewing, translating] = [new Channel(), new Channel(), new Channel()];

/** @type {Language[]} */
let languages = [];
/** `writtenIn` is the language in which the text was last edited, to translate it from. */
const state = { language: "", writtenIn: "", view: "result", unchecked: false };
let timer = 0;

const editor = new Editor(() => {
  state.writtenIn = state.language;
  examples.value = "";
  tell();
  update(PAUSE);
});

/** @type {Page} */
const page = {
  light: (span) => editor.light(span),
  open(language, program) {
    // A new entry in the history, so that Back returns to the program that this replaces.
    history.pushState(null, "", location.hash);
    Object.assign(state, { language, writtenIn: language });
    editor.text = program;
    tell();
    update();
  },
  uncheckedSwitch() {
    const box = Object.assign(document.createElement("input"), { type: "checkbox" });
    Object.assign(box, { id: "unchecked", checked: state.unchecked });
    box.onchange = () => {
      state.unchecked = box.checked;
      update();
    };
    return element("div.controls", element("label.faint", box, " Skip the type checker"));
  },
};

/**
 * Shows a notice above the editor, or with no arguments takes it away.
 * @param {...Child} children
 */
function tell(...children) {
  translating.cancel();
  fill(notice, children);
  notice.hidden = children.length === 0;
}

/**
 * Brings the address, the controls and the answers in line with the state.
 * @param {number} [delay]
 */
function update(delay = 0) {
  checking.cancel();
  viewing.cancel();
  panel.ariaBusy = "true";
  showControls();
  writeAddress();
  clearTimeout(timer);
  timer = setTimeout(refresh, delay);
}

function writeAddress() {
  const { language: lang, view } = state;
  const link = new URLSearchParams({ v: LINK_VERSION, lang, view, program: editor.text });
  if (state.unchecked) link.set("unchecked", "1");
  try {
    history.replaceState(null, "", `#${link}`);
  } catch {
    // Some browsers refuse when asked very often. The next refresh asks again.
  }
}

function readAddress() {
  const link = new URLSearchParams(location.hash.slice(1));
  const first = languages[0];
  state.language = state.writtenIn = link.get("lang") ?? first?.name ?? "";
  const view = link.get("view") ?? "";
  state.view = Object.hasOwn(VIEWS, view) ? view : "result";
  state.unchecked = link.has("unchecked");
  editor.text = link.get("program") ?? current()?.examples[0]?.program ?? "";
  tell();
  update();
}

/** @returns {Language | undefined} */
function current() {
  return languages.find(({ name }) => name === state.language);
}

function showControls() {
  picker.value = state.language;
  byId("summary").textContent = current()?.summary ?? "";
  const offered = current()?.examples ?? [];
  const options = offered.map(({ title, program }, index) => {
    return new Option(title, String(index), false, program === editor.text);
  });
  fill(examples, [new Option("choose…", ""), ...options]);
  for (const name of Object.keys(VIEWS)) {
    const tab = byId(`tab-${name}`);
    tab.ariaSelected = String(name === state.view);
    tab.tabIndex = name === state.view ? 0 : -1;
  }
  panel.setAttribute("aria-labelledby", `tab-${state.view}`);
}

async function refresh() {
  writeAddress();
  const request = { lang: state.language, program: editor.text, unchecked: state.unchecked };
  const { action, draw } = VIEWS[state.view];
  const viewed = viewing.ask({ ...request, action });

  const analysis = await checking.ask({ ...request, action: "check" });
  if (!analysis) return;
  editor.light(null);
  if (analysis.error) {
    fill(byId("verdict"), [element("p.bad", `✗ ${analysis.error}`)]);
  } else {
    editor.annotate(analysis);
    const verdict = analysis.type ? ["✓ Well typed: ", code(analysis.type)] : ["✓ Well formed"];
    const { errors } = analysis;
    fill(byId("verdict"), errors.length ? reports(errors) : [element("p.good", ...verdict)]);
  }

  const answer = await viewed;
  if (!answer) return;
  const hadFocus = document.activeElement?.id === "unchecked";
  fill(panel, answer.error ? [element("p.bad", `✗ ${answer.error}`)] : draw(answer, page));
  panel.ariaBusy = "false";
  if (hadFocus) byId("unchecked")?.focus();
}

function changeLanguage() {
  const [from, to] = [state.writtenIn, picker.value];
  state.language = to;
  const translate = async () => {
    const answer = await translating.ask({
      action: "translate",
      lang: from,
      to,
      program: editor.text,
    });
    if (answer?.program) {
      page.open(to, `${answer.program}\n`);
      if (answer.untypable)
        tell("No annotations could type this program; these are the best guess.");
      else if (answer.caveat) tell(`${answer.caveat}.`);
    } else if (answer) {
      tell(
        answer.error ?? "It cannot be translated.",
        button("Close", () => tell()),
        ...reports(answer.errors ?? []),
      );
    }
  };
  if (from === to || editor.text.trim() === "") {
    tell();
  } else {
    tell(
      `Translate the program from ${from} to ${to}?`,
      button("Translate", translate),
      button("Keep the text", () => tell()),
    );
  }
  update();
}

/** @param {string} name */
function changeView(name) {
  state.view = name;
  update();
}

/**
 * The arrow keys move among the tabs while one has the focus, and otherwise through the steps.
 * @param {KeyboardEvent} event
 */
function onKey(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  if (target.matches("textarea, select") || event.altKey || event.ctrlKey || event.metaKey) return;
  const offset = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const shortcut = [...panel.querySelectorAll("button")].find(
    (it) => it.ariaKeyShortcuts === event.key,
  );
  if (target.role === "tab" && offset) {
    const names = Object.keys(VIEWS);
    changeView(names[(names.indexOf(state.view) + offset + names.length) % names.length]);
    byId(`tab-${state.view}`).focus();
  } else if (shortcut) {
    event.preventDefault();
    shortcut.click();
  }
}

/**
 * A button that turns a setting of the display on and off, and remembers it.
 * @param {string} id
 * @param {boolean} initially
 * @param {(on: boolean) => void} apply
 */
function setting(id, initially, apply) {
  const control = byId(id);
  /** @type {(on: boolean) => void} */
  const set = (on) => {
    control.ariaPressed = String(on);
    apply(on);
  };
  set((localStorage.getItem(id) ?? String(initially)) === "true");
  control.onclick = () => {
    set(control.ariaPressed === "false");
    localStorage.setItem(id, String(control.ariaPressed));
  };
}

for (const [name, { title }] of Object.entries(VIEWS)) {
  const tab = Object.assign(element("button", title), { id: `tab-${name}`, role: "tab" });
  tab.onclick = (event) => {
    changeView(name);
    // After a click, the arrow keys should work in the view at once.
    if (event.detail > 0) panel.focus();
  };
  byId("tabs").append(tab);
}
picker.onchange = changeLanguage;
examples.onchange = () => {
  const example = examples.value ? current()?.examples[Number(examples.value)] : undefined;
  if (example) page.open(state.language, example.program);
};
addEventListener("keydown", onKey);
addEventListener("popstate", readAddress);

const root = document.documentElement;
setting("larger", false, (on) => root.classList.toggle("large", on));
setting("theme", matchMedia("(prefers-color-scheme: dark)").matches, (on) => {
  root.dataset.theme = on ? "dark" : "light";
});

languages = (await new Channel().ask({ action: "languages" })).languages ?? [];
fill(
  picker,
  languages.map(({ name }) => new Option(name)),
);
readAddress();
