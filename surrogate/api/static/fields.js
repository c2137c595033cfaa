// The inputs, and the state that holds them: field name -> SI value, with defaults left out.

import { DECLARED } from "./declared.js"; // the server writes it from the declared inputs

const deck = (values) => values.slab !== "solid";
const across = (values) => deck(values) && values.ribs !== "along";
const SCOPES = { always: () => true, deck, across, row: (values) => values.n_r > 1, lengthwise: (values) => !across(values) };
const LEVEL = {
  name: "level",
  title: "Interval",
  help: "The share of tests that the interval should hold",
  group: "More",
  scope: "always",
  constant: 0.9,
  options: { 0.5: "50 %", 0.8: "80 %", 0.9: "90 %", 0.95: "95 %" },
};

export const FIELDS = [...DECLARED, LEVEL];
export const GROUPS = Object.fromEntries(
  ["Stud", "Concrete", "Slab and deck", "More"].map((title) => [title, FIELDS.filter(({ group }) => group === title)]),
);
const optionsOf = (wanted) => FIELDS.find(({ name }) => name === wanted).options;
export const POSITIONS = optionsOf("position");
export const SLABS = optionsOf("slab");

const START = { slab: "trapezoidal", d_mm: 19, h_sc_mm: 100, f_c_mpa: 30, h_p_mm: 60, b_0_mm: 150, t_mm: 0.9, position: "F" };

/** A number if the text is one, else the text, which the server then refuses by name. */
export function read(text) {
  const trimmed = text.trim();
  if (trimmed === "") return undefined;
  const number = trimmed.replace(/^([-+]?\d*),(\d{1,2})$|^(0),(\d+)$/, "$1$3.$2$4"); // a decimal comma
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i.test(number) && Number.isFinite(+number) ? +number : trimmed;
}

export const applies = (field, values) => SCOPES[field.scope](values);
export const withSlab = (values) => ({ ...values, slab: values.slab ?? (values.h_p_mm ? "trapezoidal" : "solid") });

/** The values that count. A deck's sizes stay in the state while a solid slab is chosen. */
export function inUse(values) {
  const used = FIELDS.filter((field) => applies(field, values) && values[field.name] !== undefined);
  return Object.fromEntries(used.map(({ name }) => [name, values[name]]));
}

export function fromLink(query) {
  const given = FIELDS.filter(({ name }) => query.has(name)).map(({ name }) => [name, read(query.get(name))]);
  return given.length ? withSlab(Object.fromEntries(given)) : { ...START };
}

/** The state after one edit, without the inputs that the edit would contradict. */
export function edited(values, name, value) {
  const next = { ...values, [name]: value };
  if (name === "position") {
    next.e_mm = undefined;
    if (value === "staggered") next.n_r = 2;
  }
  if (name === "e_mm" && value !== undefined && next.position !== "staggered") next.position = undefined;
  if (name === "n_r" && value !== 2 && next.position === "staggered") next.position = undefined;
  if (name === "concrete_type") next.density_kg_m3 = undefined;
  if (name === "density_kg_m3" && value !== undefined) next.concrete_type = undefined;
  if (name === "slab") {
    next.b_top_mm = next.b_bot_mm = undefined;
    if (deck(next)) for (const size of ["h_p_mm", "b_0_mm", "t_mm"]) next[size] ??= START[size];
  }
  return next;
}
