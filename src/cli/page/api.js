// Talking to the library. The shapes are those of `--json`.

/**
 * @typedef {{start: number, end: number}} Span  Offsets in UTF-8 bytes.
 * @typedef {{message: string, kind: string, report: string, labels: Span[]}} Problem
 * @typedef {{title: string, program: string}} Example
 * @typedef {{name: string, summary: string, examples: Example[]}} Language
 * @typedef {{type: string | null, value: string | null}} Answer
 * @typedef {Answer & {results?: Answer[], errors: Problem[]}} Outcome
 * @typedef {Span & {class: string, partner: number | null}} Token
 * @typedef {Outcome & {tokens: Token[], types: (Span & {type: string})[]}} Analysis
 * @typedef {{action: string, lang?: string, program?: string, to?: string, unchecked?: boolean}} Request
 */

/**
 * What a view may do beside drawing itself.
 * @typedef {object} Page
 * @property {(span: Span | null) => void} light  Lights a stretch of the program.
 * @property {(language: string, program: string) => void} open  Puts a program in the editor.
 * @property {() => HTMLElement} uncheckedSwitch
 */

/** A line of requests of which only the newest is ever answered. */
export class Channel {
  /** @type {AbortController | undefined} */
  #current;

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
    const body = JSON.stringify({ ...request, program: request.program?.toWellFormed() });
    const answer = await fetch("api", { method: "POST", body, signal })
      .then((response) => response.json())
      .catch(() => ({ error: "the server does not answer; is `gamut serve` still running?" }));
    return signal.aborted ? undefined : answer;
  }
}
