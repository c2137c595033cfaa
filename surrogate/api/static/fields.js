// The inputs, and the state that holds them: field name -> SI value, with defaults left out.

const deck = (values) => values.slab !== "solid";
const solid = (values) => !deck(values);
const pair = (values) => values.n_r === 2;
const size = (name, title, applies) => ({ name, title, unit: "mm", applies });
const strength = (name, title, applies) => ({ name, title, unit: "MPa", applies });
const choice = (name, title, options, applies) => ({ name, title, options, applies });

export const POSITIONS = { C: "Central", F: "Favourable", U: "Unfavourable", staggered: "Staggered" };
export const SLABS = { trapezoidal: "Trapezoidal", reentrant: "Re-entrant", solid: "Solid slab" };

export const GROUPS = {
  Stud: [
    size("d_mm", "Diameter d"),
    size("h_sc_mm", "Height h_{sc}"),
    strength("f_u_mpa", "Strength f_{u}"),
    choice("n_r", "Studs per rib or row", { 1: "1", 2: "2" }),
    size("s_y_mm", "Pair spacing s_{y}", pair),
    size("s_long_mm", "Along the beam", solid),
  ],
  Concrete: [
    strength("f_c_mpa", "Mean strength f_{c}"),
    choice("f_c_basis", "Measured on", { cylinder: "Cylinder", cube: "150 mm cube", cube100: "100 mm cube" }),
  ],
  "Slab and deck": [
    choice("slab", "Type", SLABS),
    size("h_p_mm", "Deck height h_{p}", deck),
    size("b_0_mm", "Trough width b_{0}", deck),
    size("t_mm", "Sheet t", deck),
    choice("position", "Stud position", POSITIONS, deck),
    size("e_mm", "Stud to web e", deck),
    choice("stiffener", "Trough stiffener", { no: "No", yes: "Yes" }, deck),
    choice("welding", "Welded", { through_deck: "Through deck", holes: "In holes" }, deck),
  ],
  More: [
    size("b_top_mm", "Rib top b_{top}", deck),
    size("b_bot_mm", "Rib bottom b_{bot}", deck),
    size("slab_depth_mm", "Slab depth"),
    size("slab_width_mm", "Slab width"),
    strength("f_y_mpa", "Stud yield f_{y}"),
    strength("deck_f_y_mpa", "Sheet yield", deck),
    choice("mesh_layers", "Layers of mesh", { 0: "0", 1: "1", 2: "2" }),
    { name: "normal_load_ratio", title: "Normal load / shear", unit: "" },
    choice("level", "Interval", { 0.5: "50 %", 0.8: "80 %", 0.9: "90 %", 0.95: "95 %" }),
  ],
};
export const FIELDS = Object.values(GROUPS).flat();

const START = { slab: "trapezoidal", d_mm: 19, h_sc_mm: 100, f_c_mpa: 30, h_p_mm: 60, b_0_mm: 150, t_mm: 0.9, position: "F" };

/** A number if the text is one, else the text, which the server then refuses by name. */
export function read(text) {
  const trimmed = text.trim();
  if (trimmed === "") return undefined;
  const number = trimmed.replace(/^([-+]?\d*),(\d{1,2})$|^(0),(\d+)$/, "$1$3.$2$4"); // a decimal comma
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i.test(number) && Number.isFinite(+number) ? +number : trimmed;
}

export const applies = (field, values) => field.applies?.(values) ?? true;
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
  if (name === "slab") {
    next.b_top_mm = next.b_bot_mm = undefined;
    if (deck(next)) for (const size of ["h_p_mm", "b_0_mm", "t_mm"]) next[size] ??= START[size];
  }
  return next;
}
