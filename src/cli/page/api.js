// Talking to the library. The shapes are those of `--json`.

import { TROUBLE, connect } from "./backend.js";

/**
 * @typedef {{start: number, end: number}} Span  Offsets in UTF-8 bytes.
 * @typedef {object} Problem
 * @property {string} message
 * @property {string} kind
 * @property {string} code
 * @property {string} report
 * @property {(Span & {line: number, message: string})[]} labels
 * @property {string[]} notes
 * @property {string | null} help
 * @property {string} [file]
 * @property {(Span & {text: string}) | null} fix
 *
 * @typedef {{title: string, program: string}} Example
 * @typedef {{name: string, summary: string, taught_in: string | null, examples: Example[]}} Language
 * @typedef {{type: string | null, value: string | null}} Answer
 * @typedef {Answer & {results?: Answer[], errors: Problem[]}} Outcome
 * @typedef {Span & {class: string, partner: number | null}} Token
 * @typedef {{tokens: Token[], errors: Problem[], types?: (Span & {type: string})[], comment?: string[]}} Analysis
 *
 * @typedef {object} Dialect  A language, or the text of a file that defines one.
 * @property {string} [lang]
 * @property {string | null} [definition]
 * @property {string} [file]
 *
 * @typedef {Dialect & {action: string} & Record<string, unknown>} Request
 */

/**
 * What a view may do beside drawing itself.
 * @typedef {object} Page
 * @property {(span: Span | null) => void} light  Lights a stretch of the program.
 * @property {(language: string, program: string) => void} open  Puts a program in the editor.
 * @property {import("./reports.js").Origin} origin  The program, for its errors to point into.
 * @property {(more: object) => Promise<any>} askAgain  Repeats the view's request, with more in it.
 * @property {number} position  The step that the view is at, from 0.
 * @property {() => HTMLElement} uncheckedSwitch
 * @property {(() => void) | null} changeLanguage  Opens the language's file, unless it is open.
 * @property {(reduces: boolean) => import("./practice.js").Assignment} assignment
 */

/** A line of requests of which only the newest is ever answered. */
export class Channel {
  /** @type {AbortController | undefined} */
  #current;
  #send = connect();

  /** Drops the answer to the request that is under way. */
  cancel() {
    this.#current?.abort();
  }

  /**
   * @param {Request} request
   * @returns {Promise<any>} The answer, or `undefined` if a newer request has taken its place.
   */
  async ask(request) {
    this.cancel();
    const { signal } = (this.#current = new AbortController());
    const body = JSON.stringify(request, (_, it) =>
      typeof it === "string" ? it.toWellFormed() : it,
    );
    const answer = await this.#send(body, signal)
      .then(JSON.parse)
      .catch(() => ({ error: TROUBLE }));
    return signal.aborted ? undefined : answer;
  }
}
