// What is around the editors and the views: the settings, and the bars between panes.

import { remember, remembered } from "./address.js";
import { byId, element } from "./dom.js";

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
  set((remembered(id) ?? String(initially)) === "true");
  control.onclick = () => {
    set(control.ariaPressed === "false");
    remember(id, String(control.ariaPressed));
  };
}

/**
 * A bar that the pointer or the arrow keys move. Its parent has the first pane's share as `--share`.
 * @param {string} id
 * @param {() => void} onMoved
 */
function splitter(id, onMoved) {
  const bar = byId(id);
  const parent = /** @type {HTMLElement} */ (bar.parentElement);
  const isUpright = bar.ariaOrientation === "vertical";
  /** @type {(percent: number) => void} */
  const set = (percent) => {
    bar.ariaValueNow = String(Math.round(Math.max(15, Math.min(85, percent))));
    parent.style.setProperty("--share", `${bar.ariaValueNow}%`);
  };
  const settle = () => {
    remember(id, String(bar.ariaValueNow));
    onMoved();
  };
  set(Number(remembered(id) ?? bar.ariaValueNow));
  bar.onpointerdown = (event) => bar.setPointerCapture(event.pointerId);
  bar.onpointermove = ({ pointerId, clientX, clientY }) => {
    if (!bar.hasPointerCapture(pointerId)) return;
    const { x, y, width, height } = parent.getBoundingClientRect();
    set(100 * (isUpright ? (clientX - x) / width : (clientY - y) / height));
  };
  bar.onpointerup = settle;
  bar.onkeydown = (event) => {
    const move = { ArrowLeft: -5, ArrowUp: -5, ArrowRight: 5, ArrowDown: 5 }[event.key];
    if (!move) return;
    event.preventDefault();
    event.stopPropagation();
    set(Number(bar.ariaValueNow) + move);
    settle();
  };
}

/** @param {() => void} onResized  Called when the view has room for more columns, or fewer. */
export function setUpFrame(onResized) {
  const root = document.documentElement;
  setting("larger", false, (on) => root.classList.toggle("large", on));
  byId("larger").addEventListener("click", onResized);
  setting("theme", matchMedia("(prefers-color-scheme: dark)").matches, (on) => {
    root.dataset.theme = on ? "dark" : "light";
  });
  setting("taller", false, (on) => byId("source").classList.toggle("only-language", on));
  splitter("between-panes", onResized);
  splitter("between-editors", () => {});
}

/**
 * About how many characters of code fit across the view.
 * @returns {number}
 */
export function columns() {
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  return Math.floor((byId("view").clientWidth - 4 * rem) / (0.55 * rem));
}

/**
 * The choices of the language picker, in a group for each course.
 * @param {import("./api.js").Language[]} languages
 */
export function byCourse(languages) {
  const courses = Map.groupBy(languages, ({ taught_in }) => {
    return taught_in?.replace(/, (\w+ edition|chapter|exercise).*/, "") ?? "Others";
  });
  return [...courses].map(([label, members]) => {
    const options = members.map(({ name }) => new Option(name));
    return Object.assign(element("optgroup", ...options), { label });
  });
}
