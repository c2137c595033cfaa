// One answer from the server, as figures, sentences and a table.

import { drawComparison, drawCurve } from "./charts.js";
import { drawConnection, positionNote } from "./drawing.js";
import { byId, html, symbols } from "./elements.js";
import { POSITIONS, SLABS } from "./fields.js";
import { rounded } from "./units.js";

const RULE_NAMES = { ec4: "EN 1994", beta: "β·k_{t}", aisc22: "AISC 360-22" };
const capital = (text) => text[0].toUpperCase() + text.slice(1);
const percent = (share) => `${rounded(100 * share, 4)}\u00a0%`;
const write = (id, text) => byId(id).replaceChildren(...symbols(text));

/** `test` is the published test that the inputs were taken from, if any; `pick` takes the inputs of another. */
export function showResults(view, level, test, units, pick) {
  const p = view.prediction;
  const interval = `${percent(level)} interval`;
  const loads = units.range(p.pred_q_lo_kn, p.pred_q_hi_kn, "kN");
  const relation = p.pred_s_u_mm >= view.curve.slip_mm.at(-1) ? "≥" : "=";
  const chance = Math.min(99, Math.max(1, Math.round(100 * p.prob_ductile_ec4)));
  write("resistance", units.text(p.pred_q_m_kn, "kN"));
  write("interval", `${interval}: ${loads}`);
  write("slip", units.text(p.pred_s_m_mm, "mm", 2));
  write("slip-interval", `${interval}: ${units.range(p.pred_s_m_lo_mm, p.pred_s_m_hi_mm, "mm", 2)}`);
  write("ductility", capital(p.ductility));
  write(
    "capacity",
    `s_{u}\u00a0${relation}\u00a0${units.text(p.pred_s_u_mm, "mm", 2)}. ` +
      `Chance of meeting EN\u00a01994's slip limit: ${chance}\u00a0%`,
  );
  write("failure", capital(p.pred_failure.replace("_", " ")));
  write("stiffness", `Secant stiffness: ${units.text(p.pred_stiffness_kn_per_mm, "kN/mm")}`);
  write("position-note", positionNote(view.design, units));
  write("curve-note", `The band is the ${interval}. s_{u} is the slip at 0.8 Q_{m} after the peak.`);
  write("summary", `Q_{m} ${units.text(p.pred_q_m_kn, "kN")} (${loads}), ${p.ductility}${p.in_domain ? "" : ". Outside the training domain"}`);
  byId("defaults").textContent = view.defaults && `Defaults used (mm, MPa): ${view.defaults}`;
  showWarnings(view, units);
  showRuleNotes(view);
  showNearest(view, units, pick);
  drawConnection(byId("drawing"), view.design, units);
  drawCurve(byId("curve"), view, test, units);
  drawComparison(byId("comparison"), view, test, units);
}

function showWarnings({ outside, warnings }, units) {
  const lines = warnings.map((text) => html("p", {}, `${capital(text)}.`));
  if (outside.length) {
    const ranges = outside.map((limit) => trainedRange(limit, units)).join("; ");
    const heading = html("strong", {}, "Outside the training domain. ");
    lines.unshift(html("p", {}, heading, symbols(`This is an extrapolation: the model has seen ${ranges}.`)));
  }
  byId("warnings").replaceChildren(...lines);
  byId("warnings").hidden = !lines.length;
}

function trainedRange({ name, range: [low, high] }, units) {
  const unit = name.includes("/") ? "" : name.includes("_mm") ? "mm" : name.includes("_mpa") ? "MPa" : "";
  const symbol = name.replace(/_mm|_mpa/g, "").replace(/\b([a-z])_(\w+)/g, "$1_{$2}").replace(/_(?!\{)/g, " ");
  const upper = high < 1e9 ? `to ${units.number(high, unit)}` : "";
  return [symbol, "from", units.number(low, unit), upper, units.name(unit)].filter(Boolean).join(" ");
}

function showRuleNotes({ rules, design }) {
  const remarked = Object.entries(rules).filter(([name, { remarks }]) => remarks.length && (name !== "beta" || design.slab !== "solid"));
  const line = ([name, { remarks }]) => html("li", {}, symbols(`${RULE_NAMES[name]} is outside its range: ${remarks.join("; ")}.`));
  byId("rule-notes").replaceChildren(...remarked.map(line));
}

function showNearest({ nearest, design }, units, pick) {
  const mm = (value) => units.number(value, "mm", 3);
  const length = units.name("mm");
  const columns = {
    [`d × h_{sc} (${length})`]: (c) => `${mm(c.d_mm)} × ${mm(c.h_sc_mm)}`,
    [`f_{c}, cyl. (${units.name("MPa")})`]: (c) => units.number(c.f_cm_mpa, "MPa", 3),
    [`h_{p} × b_{0} × t (${length})`]: (c) => (c.slab === "solid" ? SLABS.solid : [c.h_p_mm, c.b_0_mm, c.t_mm].map(mm).join(" × ")),
    Studs: (c) => (c.slab === "solid" ? `${c.n_r}` : `${c.n_r}, ${POSITIONS[c.position].toLowerCase()}`),
  };
  const titles = ["Test and source", `Q_{m} (${units.name("kN")})`, `s_{m} (${length})`, ...Object.keys(columns), "Normal load"];
  const cell = (text, own = text) => html("td", {}, text === own ? text : html("strong", {}, text));
  const row = (test) => {
    const button = html("button", { type: "button", title: "Take this test's inputs" }, `${test.study}, ${test.specimen ?? ""}`);
    button.addEventListener("click", () => pick(test));
    const unstated = test.inputs.position === undefined && test.inputs.e_mm === undefined && test.design.slab !== "solid";
    const shown = (title) => (title === "Studs" && unstated ? `${test.design.n_r}, position not given` : columns[title](test.design));
    return html("tr", {}, [
      html("td", {}, button, html("span", { class: "small" }, test.source ?? "")),
      cell(units.result(test.q_m_kn, "kN")),
      cell(test.s_m_mm ? units.result(test.s_m_mm, "mm", 2) : "–"),
      ...Object.keys(columns).map((title) => cell(shown(title), columns[title](design))),
      cell(String(test.inputs.normal_load_ratio ?? "not given"), String(design.normal_load_ratio)),
    ]);
  };
  const head = html("tr", {}, titles.map((title) => html("th", { scope: "col" }, symbols(title))));
  byId("nearest").replaceChildren(html("thead", {}, head), html("tbody", {}, nearest.map(row)));
}

/** The curve in the shown units, with the column names of `studslip curve`. */
export function curveCsv({ curve }, units) {
  const columns = { slip_mm: "mm", load_kn: "kN", load_lo_kn: "kN", load_hi_kn: "kN" };
  const header = Object.entries(columns).map(([name, unit]) => name.replace(/[a-z]+$/, units.name(unit).toLowerCase()));
  const rows = curve.slip_mm.map((_, place) => Object.entries(columns).map(([name, unit]) => rounded(curve[name][place] / units.size(unit), 6)));
  return [header, ...rows].map((row) => `${row.join(",")}\n`).join("");
}
