// Answers requests with the library. `main.rs` has the other side of the mailbox.

const MARK = [0x6d6167f7, 0xf7f77475];
const [TASK, ADDRESS, LENGTH] = [2, 3, 4];
const [MAKE_ROOM, ANSWER] = [0, 1];

/** @type {((request: string) => string) | undefined} */
let respond;

/**
 * @param {WebAssembly.Module} module
 * @returns {(request: string) => string}
 */
function start(module) {
  const { exports } = new WebAssembly.Instance(module);
  const memory = /** @type {WebAssembly.Memory} */ (exports.memory);
  const main = /** @type {(count: number, words: number) => number} */ (exports.main);
  const words = new Uint32Array(memory.buffer);
  const mailbox = words.findIndex((word, at) => word === MARK[0] && words[at + 1] === MARK[1]);
  // Memory moves as it grows, so each view of it is made anew.
  const fields = () => new Uint32Array(memory.buffer, 4 * mailbox, 5);
  /** @type {(task: number) => Uint8Array} */
  const run = (task) => {
    fields()[TASK] = task;
    main(0, 0);
    return new Uint8Array(memory.buffer, fields()[ADDRESS], fields()[LENGTH]);
  };
  return (request) => {
    const bytes = new TextEncoder().encode(request);
    fields()[LENGTH] = bytes.length;
    run(MAKE_ROOM).set(bytes);
    const answer = new TextDecoder().decode(run(ANSWER));
    return answer.startsWith("{") ? answer : JSON.stringify({ error: answer });
  };
}

onmessage = ({ data: { module, request } }) => {
  try {
    respond ??= start(module);
    postMessage(respond(request));
  } catch (trap) {
    // Nothing in its memory can be trusted now.
    respond = undefined;
    const error =
      trap instanceof WebAssembly.RuntimeError
        ? "the library failed on this, and has been started again"
        : "a limit is reached: this goes deeper than the browser's stack";
    postMessage(JSON.stringify({ error }));
  }
};
