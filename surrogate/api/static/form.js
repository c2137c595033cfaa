// The form: one control per field, showing the state in the chosen units.

import { byId, html, symbols } from "./elements.js";
import { applies, FIELDS, FOLDED, GROUPS, typed } from "./fields.js";
import { rounded } from "./units.js";

export function buildForm(form) {
  for (const [title, fields] of Object.entries(GROUPS)) {
    const [group, heading] = FOLDED.includes(title) ? ["details", "summary"] : ["fieldset", "legend"];
    form.append(html(group, {}, html(heading, {}, title), html("div", { class: "fields" }, fields.map(control))));
  }
}

function control({ name, options, help, isText }) {
  const choices = Object.entries(options ?? {});
  const shared = { id: name, title: help, "aria-describedby": `${name}-fault` };
  const input = options
    ? html("select", shared, choices.map(([value, text]) => html("option", { value }, text)))
    : html("input", { ...shared, type: "text", ...(isText && { maxlength: 200 }) });
  const printed = html("p", { id: `${name}-text`, class: "as-text" }); // a box would cut a long name off
  return html("div", { class: "field" }, html("label", { for: name }), input, printed, html("p", { id: `${name}-fault`, class: "fault" }));
}

/** What a control holds, in SI. */
export function valueOf(input, units) {
  return typed(input.value, FIELDS.find(({ name }) => name === input.id), units);
}

/** Show the state. `typing` is left alone, or "0." would turn into "0" under the user's fingers. */
export function showValues(values, task, units, typing = null) {
  for (const field of FIELDS) {
    const input = byId(field.name);
    const value = values[field.name];
    input.parentElement.hidden = !applies(field, values, task);
    if (field.isText) byId(`${field.name}-text`).textContent = value ?? "";
    input.labels[0].replaceChildren(...symbols(field.title + (field.unit ? ` (${units.name(field.unit)})` : "")));
    if (input === typing) continue;
    if (!field.options) {
      input.value = typeof value === "number" ? rounded(value / units.size(field.unit), units.us ? 4 : 6) : (value ?? "");
    } else if (value !== undefined) {
      if (![...input.options].some((option) => option.value === String(value))) input.add(new Option(value, value));
      input.value = value;
    }
  }
  for (const group of byId("inputs").querySelectorAll("fieldset, details")) group.hidden = !group.querySelector(".field:not([hidden])");
}

// Left empty, these are averaged over.
const UNKNOWNS = ["uplift_restraint", "concrete_toughness"];

/** Show in each empty control the default that the server took. */
export function showDefaults(values, design, task, units) {
  for (const { name, unit, options, constant, hasDefault } of FIELDS) {
    if (options && values[name] === undefined) byId(name).value = design[name] ?? constant;
    if (!options && !unit && typeof constant === "string") {
      const [usual, american = usual] = constant.replace(" for aisc22", "").split("; ");
      byId(name).placeholder = `${values.code === "aisc22" ? american : usual} (default)`;
    }
    if (!options && hasDefault) {
      const own = (task === "beam" && name === "normal_load_ratio" && "the floor's") || (UNKNOWNS.includes(name) && "unknown");
      const shown = own || (design[name] === null ? "wide" : units.number(design[name], unit));
      byId(name).placeholder = values[name] === undefined ? `${shown} (default)` : "";
    }
  }
}

/** Mark the refused fields, and return a line of text and symbols for each fault. */
export function showFaults(faults, units) {
  for (const { name } of FIELDS) {
    const fault = faults.find(({ column }) => column === name);
    byId(name).setAttribute("aria-invalid", Boolean(fault));
    byId(`${name}-fault`).textContent = fault ? units.message(fault.msg) : "";
    if (fault) byId(name).closest("details")?.setAttribute("open", "");
  }
  return faults.map(({ column, msg }) => {
    const field = FIELDS.find(({ name }) => name === column);
    return [...symbols(field ? `${field.title}: ` : ""), units.message(msg)];
  });
}
