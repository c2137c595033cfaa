// The prediction for one connection, as figures, sentences and a table.

import { drawBars, drawCurve, DUCTILE_SLIP_MM } from "./charts.js";
import { button, byId, capital, fillTable, html, symbols, write } from "./elements.js";
import { capacityRange, evidenceLine, reductionLine } from "./evidence.js";
import { POSITIONS, SLABS } from "./fields.js";
import { post } from "./server.js";
import { chance, percent, rounded } from "./units.js";

const RULE_NAMES = { ec4: "EN 1994", beta: "β·k_{t}", aisc22: "AISC 360-22" };

export const ask = async ({ connection, level }) => (await post("_page/view", { connections: [connection], level }))[0];

/** `test` is the published test that the inputs were taken from, if any. */
export function show(view, { level, test, units, design, actions }) {
  const p = view.prediction;
  const interval = `${percent(level)} interval`;
  const loads = units.range(p.pred_q_lo_kn, p.pred_q_hi_kn, "kN");
  const lastMm = view.curve.slip_mm.at(-1);
  const slip = (mm) => `${mm >= lastMm ? "≥\u00a0" : ""}${units.text(mm, "mm", 2)}`;
  const capacities = `; ${interval}: ${capacityRange(p, lastMm, units)}`;
  const limit = `${units.number(DUCTILE_SLIP_MM, "mm")}\u00a0${units.name("mm")}`;
  write("resistance", units.text(p.pred_q_m_kn, "kN"));
  write("interval", `${interval}: ${loads}`);
  write("ductile-slip", limit);
  write("chance", chance(p.prob_ductile_ec4));
  write("capacity", `Slip capacity: ${slip(p.pred_s_u90_mm)}${capacities}`);
  write("slip", units.text(p.pred_s_m_mm, "mm", 2));
  write("slip-interval", `${interval}: ${units.range(p.pred_s_m_lo_mm, p.pred_s_m_hi_mm, "mm", 2)}`);
  const { likely, chances } = view.failures;
  write("failure", likely ? capital(likely.replace("_", " ")) : "Uncertain");
  write("failure-chances", capital(chances.map(([mode, share]) => `${mode.replace("_", " ")} ${chance(share)}`).join(", ")));
  write("stiffness", `Secant stiffness: ${units.text(p.pred_stiffness_kn_per_mm, "kN/mm")}`);
  write(
    "curve-note",
    `The band is the ${interval}. The slip capacity is the slip at 0.9 Q_{m} after the peak. ` +
      `The median curve falls to 0.8 Q_{m} at ${slip(p.pred_s_u_mm)}.`,
  );
  write("evidence", evidenceLine(p.evidence));
  write("reduction", reductionLine(view, design));
  byId("reduction-note").hidden = design.slab === "solid" || p.pred_reduction === null;
  showRuleNotes(view, design);
  showNearest(view, design, units, actions.pick);
  drawCurve(byId("curve"), view, test, units);
  drawBars(byId("comparison"), bars(view, design, test), units, [p.pred_q_lo_kn, p.pred_q_hi_kn]);
  return {
    summary: `Q_{m} ${units.text(p.pred_q_m_kn, "kN")} (${loads}); chance of ${limit}: ${chance(p.prob_ductile_ec4)}`,
    warnings: warnings(view, units),
  };
}

function bars({ prediction: p, rules, rib_factor, beta }, design, test) {
  const deck = design.slab !== "solid";
  return [
    ["This model", p.pred_q_m_kn, "model"],
    [deck ? `EN 1994, k_{${design.ribs === "along" ? "l" : "t"}} = ${rib_factor.toFixed(2)}` : "EN 1994", rules.ec4.kn, "rule"],
    ...(deck && beta !== null ? [[`β·k_{t}, β = ${beta.toFixed(2)}`, rules.beta.kn, "rule"]] : []),
    [RULE_NAMES.aisc22, rules.aisc22.kn, "rule"],
    ...(test ? [["Measured", test.q_m_kn, "force"]] : []),
  ];
}

function warnings({ outside, warnings: notes }, units) {
  const lines = notes.map((text) => `${capital(text)}.`);
  if (!outside.length) return lines;
  const ranges = outside.map((limit) => trainedRange(limit, units)).join("; ");
  const heading = html("strong", {}, "Outside the training domain. ");
  return [[heading, ...symbols(`This is an extrapolation: the model has seen ${ranges}.`)], ...lines];
}

function trainedRange({ name, range: [low, high] }, units) {
  const unit = name.includes("/") ? "" : name.includes("_mm") ? "mm" : name.includes("_mpa") ? "MPa" : "";
  const symbol = name.replace(/_mm|_mpa/g, "").replace(/\b([a-z])_(\w+)/g, "$1_{$2}").replace(/_(?!\{)/g, " ");
  const upper = high < 1e9 ? `to ${units.number(high, unit)}` : "";
  return [symbol, "from", units.number(low, unit), upper, units.name(unit)].filter(Boolean).join(" ");
}

function showRuleNotes({ rules }, design) {
  const remarked = Object.entries(rules).filter(([name, { kn, remarks }]) => kn !== null && remarks.length && (name !== "beta" || design.slab !== "solid"));
  const line = ([name, { remarks }]) => html("li", {}, symbols(`${RULE_NAMES[name]} is outside its range: ${remarks.join("; ")}.`));
  byId("rule-notes").replaceChildren(...remarked.map(line));
}

function showNearest({ nearest }, design, units, pick) {
  const mm = (value) => units.number(value, "mm", 3);
  const length = units.name("mm");
  const columns = {
    [`d × h_{sc} (${length})`]: (c) => `${mm(c.d_mm)} × ${mm(c.h_sc_mm)}`,
    [`f_{c}, cyl. (${units.name("MPa")})`]: (c) => units.number(c.f_cm_mpa, "MPa", 3) + (c.concrete_type === "lightweight" ? ", lightweight" : ""),
    [`h_{p} × b_{0} × t (${length})`]: (c) => (c.slab === "solid" ? SLABS.solid : [c.h_p_mm, c.b_0_mm, c.t_mm].map(mm).join(" × ")),
    Studs: (c) => (c.slab === "solid" ? `${c.n_r}` : `${c.n_r}, ${c.ribs === "along" ? "ribs along" : POSITIONS[c.position].toLowerCase()}`),
  };
  const titles = ["Test and source", `Q_{m} (${units.name("kN")})`, `s_{m} (${length})`, ...Object.keys(columns), "Normal load"];
  const cell = (text, own = text) => html("td", {}, text === own ? text : html("strong", {}, text));
  const row = (test) => {
    const take = button(`${test.study}, ${test.specimen ?? ""}`, () => pick(test), { title: "Take this test's inputs" });
    const unstated = test.inputs.position === undefined && test.inputs.e_mm === undefined && test.design.slab !== "solid" && test.design.ribs !== "along";
    const shown = (title) => (title === "Studs" && unstated ? `${test.design.n_r}, position not given` : columns[title](test.design));
    return [
      html("td", {}, take, html("span", { class: "small" }, test.source ?? "")),
      cell(units.result(test.q_m_kn, "kN")),
      cell(test.s_m_mm ? units.result(test.s_m_mm, "mm", 2) : "–"),
      ...Object.keys(columns).map((title) => cell(shown(title), columns[title](design))),
      cell(String(test.inputs.normal_load_ratio ?? "not given"), String(design.normal_load_ratio)),
    ];
  };
  fillTable("nearest", titles.map(symbols), nearest.map(row));
}

/** The curve in the shown units, with the column names of `studslip curve`. */
export function curveCsv({ curve }, units) {
  const columns = { slip_mm: "mm", load_kn: "kN", load_lo_kn: "kN", load_hi_kn: "kN" };
  const header = Object.entries(columns).map(([name, unit]) => name.replace(/[a-z]+$/, units.name(unit).toLowerCase()));
  const rows = curve.slip_mm.map((_, place) => Object.entries(columns).map(([name, unit]) => rounded(curve[name][place] / units.size(unit), 6)));
  return [header, ...rows].map((row) => `${row.join(",")}\n`).join("");
}
