// Asking the server. A refusal becomes a `Refusal`, whose faults each have a row, a column and a message.

import { byId } from "./elements.js";

export class Refusal extends Error {
  constructor(faults) {
    super("refused");
    this.faults = faults;
  }
}

export async function send(url, body, type) {
  const silent = [{ msg: "The server did not answer. Is studslip serve still running?" }];
  const response = await fetch(url, { method: "POST", headers: { "content-type": type }, body }).catch(() => null);
  if (!response) throw new Refusal(silent);
  byId("version").textContent = response.headers.get("x-model-version") ?? "";
  if (response.ok) return response;
  const { detail } = await response.json().catch(() => ({}));
  throw new Refusal(Array.isArray(detail) ? detail : [{ msg: `The server failed, with status ${response.status}.` }]);
}

export const post = async (url, request) => (await (await send(url, JSON.stringify(request), "application/json")).json()).results;

export const sheetLink = (task, request) => `_page/sheet/${task}?${new URLSearchParams({ request: JSON.stringify(request) })}`;

/** The notes of a result without the list of defaults, which the form shows. */
export const remarks = (notes) => notes.split("defaults: ")[0].split("; ").filter(Boolean);

/** A note with a code's name in place of its column's. */
export const codesNamed = (note) =>
  note.replace(/^(ec4|aisc22) outside its range/, (_, code) => `outside the range of ${code === "ec4" ? "EN 1994" : "AISC 360-22"}`);
