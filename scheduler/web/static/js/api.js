// Calls to the server, and what the planner is told when one fails.
import { button, fill, h } from "./dom.js";
import { keyed } from "./parts.js";

export class Refusal extends Error {
  constructor(problems, status) {
    super(problems.join("\n"));
    this.problems = problems;
    this.isStale = status === 409;
  }
}

export async function request(path, options) {
  const gone = "The app does not answer. Run `scheduler serve` again and open its new address: what was saved is safe.";
  const response = await fetch(path, options).catch(() => null);
  if (response?.ok) return response;
  const body = await response?.json().catch(() => null);
  throw new Refusal(body?.problems ?? [gone], response?.status);
}

export async function call(action, values = {}) {
  return (await request(`api/${action}`, { method: "POST", body: JSON.stringify(values) })).json();
}

/** Returns the name that the file got in the model's folder. */
export async function upload(file) {
  return (await request(`upload?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file })).json();
}

/** `offers` are buttons that would get past the failure, by label. */
export function complain(error, offers = {}) {
  if (!(error instanceof Refusal)) console.error(error);
  const problems = error.problems ?? [`This is a fault in the page: ${error}`];
  const buttons = Object.entries({ ...offers, Close: () => {} }).map(([label, act]) =>
    button(label, () => (forgetComplaint(), act())),
  );
  const lines = problems.slice(0, 5).map((text) => h("p", null, keyed(text)));
  fill(document.getElementById("alert"), h("div", null, lines), h("div.row", null, buttons));
}

export function forgetComplaint() {
  fill(document.getElementById("alert"));
}

/** Calls go out one at a time, in the order in which they were made. */
export function inTurn() {
  let last = Promise.resolve();
  return (work) => (last = last.catch(() => {}).then(work));
}
