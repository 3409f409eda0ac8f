// How a request reaches the library. The static site has another file in this one's place.

export const TROUBLE = "the server does not answer; is it still running?";

/** @returns {(request: string, signal: AbortSignal) => Promise<string>} */
export function connect() {
  return async (body, signal) => (await fetch("api", { method: "POST", body, signal })).text();
}
