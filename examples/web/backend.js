// The library in a worker, in place of the server. Each channel has its own, so none waits for another.

/** @type {Promise<WebAssembly.Module> | undefined} */
let compiled;

async function compile() {
  // Not every file host knows the media type, without which it cannot be compiled as it arrives.
  const response = await fetch(new URL("gamut.wasm", import.meta.url));
  return WebAssembly.compile(await response.arrayBuffer());
}

export const TROUBLE = "the library could not be loaded; try reloading the page";

/** @returns {(request: string, signal: AbortSignal) => Promise<string>} */
export function connect() {
  /** @type {Worker | undefined} */
  let idle;
  return async (request, signal) => {
    const module = await (compiled ??= compile());
    signal.throwIfAborted();
    const worker = idle ?? new Worker(new URL("worker.js", import.meta.url));
    idle = undefined;
    return new Promise((resolve, reject) => {
      const stop = () => {
        worker.terminate();
        reject(new Error("stopped"));
      };
      signal.addEventListener("abort", stop);
      worker.onerror = stop;
      worker.onmessage = ({ data }) => {
        signal.removeEventListener("abort", stop);
        idle = worker;
        resolve(data);
      };
      worker.postMessage({ module, request });
    });
  };
}
