// Requests to the server. Addresses are relative, so each carries the token in the page's own.

const GONE = "The editor does not answer. Is 'ocrtool edit' still running?";

export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.isConflict = status === 409;
    this.isGone = !status || status === 403; // a new editor on this port has another token
  }
}

export async function request(address, options) {
  const response = await fetch(address, options).catch(() => null);
  if (!response || response.status === 403) throw new Refusal(GONE);
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({}));
  throw new Refusal(error ?? `The editor answered: ${response.statusText}`, response.status);
}

const jsonOf = (response) => response.json().catch(() => Promise.reject(new Refusal(GONE)));

export const get = (address) => request(address).then(jsonOf);

/** `options` are those of `fetch`. */
export function post(address, fields = {}, options = {}) {
  const headers = { "Content-Type": "application/json" };
  const body = JSON.stringify(fields);
  return request(address, { method: "POST", headers, body, ...options }).then(jsonOf);
}

/**
 * Gives a function that runs tasks in turn, at most `count` at once. A browser opens six
 * connections to a server, and slow requests of one kind must leave some for the saves.
 */
export function limiter(count) {
  const waiting = [];
  return async (task) => {
    if (count) count--;
    else await new Promise((resolve) => waiting.push(resolve));
    try {
      return await task();
    } finally {
      if (waiting.length) waiting.shift()();
      else count++;
    }
  };
}
