// The inputs, and the state that holds them: field name -> SI value, with defaults left out.

import { BEAM, DECKS, DECLARED, GAUGES_MM } from "./declared.js"; // the server writes it from the declared inputs
import { INCH_MM, rounded } from "./units.js";

const deck = (values) => values.slab !== "solid";
const across = (values) => deck(values) && values.ribs !== "along";
const SCOPES = { always: () => true, deck, across, row: (values) => values.n_r > 1, lengthwise: (values) => !across(values) };
const LEVEL = {
  name: "level",
  title: "Interval",
  help: "The share of tests that the interval should hold",
  group: "More",
  tasks: ["predict", "layouts", "compare"],
  constant: 0.9,
  options: { 0.5: "50 %", 0.8: "80 %", 0.9: "90 %", 0.95: "95 %" },
};
const NAME = { name: "id", title: "Name", help: "Yours, for the sheet and the comparison", group: "Stud", tasks: ["design", "beam", "compare"], isText: true };
const FLANGE = { name: "flange_mm", title: "Flange width", unit: "mm", help: "If given, wider rows are left out", group: "Stud", tasks: ["layouts"] };
// These go beside the connection in a request, under their `option` name.
const BOTH_CODES = { both: "Both", ec4: "EN 1994-1-1", aisc22: "AISC 360-22" };
const onSheet = (name, title) => ({ name, option: name, title, help: "For the sheet's title block", group: "Sheet", tasks: ["design", "beam"], isText: true });
const OPTIONS = [
  { name: "codes", option: "code", title: "Code", help: "Whose values and limits count", group: "Stud", tasks: ["design", "layouts"], constant: "both", options: BOTH_CODES },
  { name: "stud_gamma_v", option: "gamma_v", title: "Partial factor γ_{V}", help: "EN 1994's", group: "Stud", tasks: ["design"], constant: "1.25" },
  ...Object.entries({ project: "Project", date: "Date", by: "By", checked: "Checked" }).map((field) => onSheet(...field)),
  { ...onSheet("research", "Research values"), help: "The model's values", isText: false, constant: "yes", options: { yes: "Shown", no: "Left out" } },
];
// The inputs that a task sets for itself.
const SET_BY = { layouts: ["n_r", "position", "s_y_mm", "e_mm"], beam: ["s_long_mm"] };

export const CONNECTION = DECLARED.map((field) => (field.name === "slab_depth_mm" ? { ...field, group: "Slab and deck" } : field));
export const FIELDS = [NAME, ...CONNECTION, FLANGE, ...BEAM.map((field) => ({ ...field, tasks: ["beam"] })), ...OPTIONS, LEVEL];
export const FOLDED = ["Other loads", "Section by its plates", "Details and factors", "Sheet", "More"];
export const GROUPS = Object.fromEntries(
  ["Beam", "Loads", "Stud", "Concrete", "Slab and deck", ...FOLDED].map((title) => [title, FIELDS.filter(({ group }) => group === title)]),
);
const optionsOf = (wanted) => FIELDS.find(({ name }) => name === wanted).options;
export const POSITIONS = optionsOf("position");
export const SLABS = optionsOf("slab");

const START = { slab: "trapezoidal", d_mm: 19, h_sc_mm: 100, f_c_mpa: 30, h_p_mm: 60, b_0_mm: 150, t_mm: 0.9, position: "C" };
const START_BEAM = { propped: "no", section: "IPE 360", steel_grade: "S355", span_m: 9, spacing_m: 3, studs: 48, dead_kn_per_m2: 4, live_kn_per_m2: 3 };
const UNFACTORED = BEAM.map(({ name }) => name).filter((name) => /dead|live_kn/.test(name));
// Each pair says one thing in two ways, so typing in either side empties the other.
const EITHER = [
  [["studs"], ["pitch_mm"]],
  [["steel_grade"], ["steel_f_y_mpa"]],
  [["section"], ["steel_h_mm", "steel_b_mm", "steel_t_f_mm", "steel_t_w_mm", "steel_r_mm"]],
  [["dead_kn_per_m2"], ["super_dead_kn_per_m2"]],
  [["load_kn_per_m", "point_load_kn"], UNFACTORED],
];

/** A number if the text is one, else the text, which the server then refuses by name. */
export function read(text) {
  const trimmed = text.trim();
  if (trimmed === "") return undefined;
  const number = trimmed.replace(/^([-+]?\d*),(\d{1,2})$|^(0),(\d+)$/, "$1$3.$2$4"); // a decimal comma
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i.test(number) && Number.isFinite(+number) ? +number : trimmed;
}

/** What was typed into a field, in SI. A fraction such as 3/4 or 4 1/2 in a field of millimetres is in inches. */
export function typed(text, { name, unit, isText }, units) {
  if (isText) return text.trim() || undefined;
  const gauge = name === "t_mm" && GAUGES_MM[text.match(/^\s*(\d\d) ?ga(?:u?ge)?\.?\s*$/i)?.[1]];
  if (gauge) return gauge;
  const spelt = text.replace(/[¼-¾⅛-⅞]/g, (sign) => ` ${sign.normalize("NFKC").replace("⁄", "/")}`).trim();
  const [, size, mark] = spelt.match(unit === "mm" ? /^(.*?)\s*("|″|”|in|mm)?$/is : /^(.*)$/s);
  const [, whole = 0, above, below] = size.match(/^(?:(\d+)[ -]+)?(\d+)\/(2|4|8|16|32|64)$/) ?? [];
  const isFraction = +above < +below;
  const value = isFraction ? +whole + above / below : read(size);
  if (typeof value !== "number") return read(text);
  const inches = unit === "mm" && (mark || isFraction);
  return +rounded(value * (mark?.toLowerCase() === "mm" ? 1 : inches ? INCH_MM : units.size(unit)), 10);
}

export function applies({ name, scope = "always", tasks }, values, task) {
  return SCOPES[scope](values) && (tasks?.includes(task) ?? true) && !SET_BY[task]?.includes(name);
}

export const withSlab = (values) => ({ ...values, slab: values.slab ?? (values.h_p_mm ? "trapezoidal" : "solid") });

/** The values that count in a task. A deck's sizes stay in the state while a solid slab is chosen. */
export function inUse(values, task, fields = FIELDS) {
  const used = fields.filter((field) => applies(field, values, task) && values[field.name] !== undefined);
  return Object.fromEntries(used.map(({ name }) => [name, values[name]]));
}

/** The values of a task, as a connection and the options beside it. */
export function request(values, task) {
  const { level = 0.9, ...connection } = inUse(values, task, FIELDS.filter(({ option }) => !option));
  const meanings = { codes: { both: null }, research: { yes: true, no: false } };
  const chosen = Object.entries(inUse(values, task, OPTIONS));
  const meant = (name, value) => (Object.hasOwn(meanings[name] ?? {}, value) ? meanings[name][value] : value);
  const options = Object.fromEntries(chosen.map(([name, value]) => [OPTIONS.find((field) => field.name === name).option, meant(name, value)]));
  return { connection, options, level };
}

/** One of the server's notes, with the form's labels in place of column names, and with subscripts. */
export function labelled(note) {
  const title = (name) => FIELDS.find((field) => field.name === name)?.title.replace(/^or /, "");
  return note
    .replace("give propped=no", "set “Propped” to No")
    .replace("give aisc22", "set “Code”")
    .replace(/\b[a-z]+(?:_[a-z0-9]+)+\b/g, (name) => (title(name) ? `“${title(name)}”` : name))
    .replace(/\b([A-Za-z])_([A-Za-z0-9]+)\b/g, "$1_{$2}");
}

/** `values` with another connection in place of its own. */
export function withConnection(values, connection) {
  const others = FIELDS.filter((field) => field !== NAME && !CONNECTION.includes(field)).map(({ name }) => [name, values[name]]);
  return withSlab({ ...Object.fromEntries(others), ...connection });
}

export function fromLink(query) {
  const linked = FIELDS.filter(({ name }) => query.has(name));
  const given = Object.fromEntries(linked.map(({ name, isText }) => [name, isText ? query.get(name) : read(query.get(name))]));
  const beam = BEAM.some(({ name }) => query.has(name)) ? {} : START_BEAM;
  return withSlab({ ...(CONNECTION.some(({ name }) => query.has(name)) ? {} : START), ...beam, ...given });
}

/** The state with a catalogue's deck. A stud that would stand on its stiffener moves to the favourable side. */
export function withDeck(values, { inputs, ribPitch }) {
  const next = { ...edited(values, "slab", inputs.slab), e_mm: undefined, stiffener: undefined, deck_f_y_mpa: undefined, rib_pitch_mm: ribPitch ?? undefined, ...inputs };
  if (next.stiffener === "yes" && (next.position ?? "C") === "C") next.position = "F";
  return next;
}

/** The state after one edit, without the inputs that the edit would contradict. */
export function edited(values, name, value) {
  const next = { ...values, [name]: value };
  const strengthClass = name === "f_c_mpa" && String(value).match(/^C ?(\d+)\/\d+$/i);
  if (strengthClass) Object.assign(next, { f_c_mpa: +strengthClass[1], f_c_basis: "specified" });
  for (const sides of value === undefined ? [] : EITHER) {
    const side = sides.findIndex((names) => names.includes(name));
    for (const other of sides[side < 0 ? side : 1 - side] ?? []) next[other] = undefined;
  }
  if (["slab", "h_p_mm", "b_0_mm"].includes(name)) next.rib_pitch_mm = undefined;
  if (["h_p_mm", "b_0_mm"].includes(name) && DECKS.some(({ inputs }) => inputs.b_0_mm === values.b_0_mm && inputs.b_top_mm === values.b_top_mm)) {
    next.b_top_mm = next.b_bot_mm = undefined; // they were a catalogue deck's
  }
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
