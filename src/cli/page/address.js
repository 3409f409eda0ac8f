// The state as a link. Links of every format must keep opening.

/**
 * @typedef {object} Link
 * @property {string | null} lang
 * @property {string | null} view
 * @property {string | null} program
 * @property {boolean} unchecked
 * @property {string | null} definition  A language file, which then takes the place of `lang`.
 * @property {string} derivation  What has been written in the Practice view, and in Reduce.
 * @property {string} reduction
 * @property {number} [step]  Where the Steps view is, from 1.
 */

/** A link cannot unpack to more bytes than this. */
const LONGEST = 1 << 20;

/**
 * @param {BlobPart} bytes
 * @param {CompressionStream | DecompressionStream} through
 * @returns {Promise<number[]>}
 */
async function piped(bytes, through) {
  const reader = new Blob([bytes]).stream().pipeThrough(through).getReader();
  const chunks = [];
  for (let length = 0; length < LONGEST;) {
    const { value } = await reader.read();
    if (!value) return chunks.flat();
    length += value.length;
    chunks.push([...value]);
  }
  throw new Error("it is too long");
}

/** @type {(text: string) => Promise<string>} */
async function packed(text) {
  const bytes = await piped(text, new CompressionStream("deflate-raw"));
  const base64 = btoa(bytes.map((it) => String.fromCharCode(it)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** @type {(text: string) => Promise<string>} */
async function unpacked(text) {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = Uint8Array.from(binary, (it) => it.charCodeAt(0));
  const plain = await piped(bytes, new DecompressionStream("deflate-raw"));
  return new TextDecoder().decode(new Uint8Array(plain));
}

/**
 * @param {Link} link
 * @returns {Promise<string>}
 */
export async function fragmentOf({
  lang,
  view,
  program,
  unchecked,
  definition,
  derivation,
  reduction,
  step = 1,
}) {
  const v = derivation || reduction ? "3" : definition === null ? "1" : "2";
  const fields = new URLSearchParams({
    v,
    lang: lang ?? "",
    view: view ?? "",
    program: program ?? "",
  });
  if (unchecked) fields.set("unchecked", "1");
  if (definition !== null) fields.set("definition", await packed(definition));
  if (derivation) fields.set("derivation", derivation);
  if (reduction) fields.set("reduction", reduction);
  if (step > 1) fields.set("step", String(step));
  return `#${fields}`;
}

/** @type {(exercise: string, answer: string) => string} */
export function exerciseFragment(exercise, answer) {
  return `#${new URLSearchParams({ v: "3", exercise, ...(answer && { answer }) })}`;
}

/** @returns {(string | null)[]} The exercise that the address names, and its answer. */
export function linkedExercise() {
  const fields = new URLSearchParams(location.hash.slice(1));
  return [fields.get("exercise"), fields.get("answer")];
}

/**
 * What the address says; or the draft, if the address has no program and agrees with it.
 * @param {Link | null} last
 * @returns {Promise<Link & {isDamaged: boolean}>}
 */
export async function readLink(last) {
  const fields = new URLSearchParams(location.hash.slice(1));
  const [lang, view, program] = ["lang", "view", "program"].map((it) => fields.get(it));
  const written = fields.get("definition");
  const draft = program === null && written === null && last;
  const [derivation, reduction] = ["derivation", "reduction"].map((it) => fields.get(it) ?? "");
  if (draft && (lang ?? draft.lang) === draft.lang)
    return Object.assign({ derivation, reduction, isDamaged: false }, draft);
  const definition = written === null ? null : await unpacked(written).catch(() => null);
  const isDamaged = written !== null && definition === null;
  return {
    lang,
    view,
    program,
    unchecked: fields.has("unchecked"),
    definition,
    derivation,
    reduction,
    step: Number(fields.get("step")) || 1,
    isDamaged,
  };
}

/**
 * A browser may refuse storage, and the page then does without.
 * @param {string} key
 * @returns {string | null}
 */
export function remembered(key) {
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {string} value
 */
export function remember(key, value) {
  try {
    localStorage.setItem(key, value);
  } catch {
    // The address still holds it all.
  }
}
