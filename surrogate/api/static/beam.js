// The composite beam: the code's verdict with its drawings, and the analysis with its two plots.

import { chart, drawSection } from "./charts.js";
import { byId, capital, fillTable, html, path, symbols, write } from "./elements.js";
import { labelled } from "./fields.js";
import { post, sheetLink } from "./server.js";
import { chance } from "./units.js";

const requestOf = ({ connection, options, units }) => ({ connections: [connection], ...options, us_units: units.us });

export const ask = async (question) => (await post("_page/beam", requestOf(question)))[0];

function judge(id, text, ok) {
  write(id, text);
  byId(id).classList.toggle("bad", !ok);
}

export function show(beam, question) {
  const { connection, design, units } = question;
  const passes = beam.verdict === "pass";
  const resistance = beam.resistance_symbol;
  judge("verdict", capital(beam.verdict), passes);
  write("verdict-note", `By ${beam.code_title}`);
  write("governs", capital(beam.governs));
  write("governs-note", `Utilisation ${beam.max_utilisation.toFixed(2)}`);
  write("studs-needed", beam.studs_needed === null ? "None" : String(beam.studs_needed));
  write("studs-note", `The span has ${beam.studs_on_span}`);
  write("m-rd-title", resistance);
  write("m-rd", units.text(beam.m_rd_knm, "kNm"));
  write("m-rd-note", `At a degree of ${beam.degree.toFixed(2)}`);
  const mean = connection.f_c_basis === "specified" ? "" : ` The concrete's strength is taken as a mean, so the code uses ${units.text(design.f_cm_mpa - 8, "MPa")}.`;
  byId("not-checked").replaceChildren(...symbols(`Not checked: ${labelled(beam.not_checked.join(", "))}.${mean}`));
  fillTable("checks", ["Check", "Figures", "Utilisation", "Result"], beam.checks.map(checkRow));
  beam.drawings.forEach((drawing, place) => drawSection(byId(`beam-drawing-${place}`), drawing));
  write("beam-drawing-note", beam.drawings[0].caption);
  write("beam-assumed", beam.assumed.map((note) => `${capital(labelled(note))}.`).join(" "));
  byId("beam-sheet").href = sheetLink("beam", requestOf(question));
  showAnalysis(beam, resistance, units);
  return {
    summary: `${capital(beam.verdict)}: ${beam.governs} governs, at ${beam.max_utilisation.toFixed(2)}`,
    warnings: beam.warnings.map((note) => symbols(`${capital(labelled(note))}.`)),
  };
}

function checkRow({ name, summary, utilisation, passes }) {
  const kind = { class: passes ? "" : "bad" };
  const used = name === "detailing" && passes ? "" : [html("meter", { value: utilisation, high: 0.9999, optimum: 0, "aria-hidden": true }), utilisation.toFixed(2)];
  return [html("td", kind, capital(name)), html("td", {}, symbols(labelled(summary))), html("td", { class: "used" }, used), html("td", kind, passes ? "pass" : "fail")];
}

function showAnalysis(beam, resistance, units) {
  byId("analysis").hidden = beam.m_peak_knm === null;
  if (beam.m_peak_knm === null) return;
  const reaches = beam.slip_demand_mm !== null;
  write("reaches-title", `Chance of reaching ${resistance}`);
  write("reaches", beam.prob_reaches_m_rd === null ? "–" : chance(beam.prob_reaches_m_rd));
  judge("outcome", reaches ? `Reaches ${resistance}` : capital(beam.outcome), beam.outcome !== "unzips");
  write("outcome-note", `It peaks at ${units.text(beam.m_peak_knm, "kNm")}`);
  write("demand-title", `Slip at ${resistance}`);
  judge("demand", units.text(beam.slip_demand_mm, "mm", 2), !(beam.slip_demand_mm > beam.pred_s_u90_mm));
  write("demand-note", `Median capacity: ${units.text(beam.pred_s_u90_mm, "mm", 2)}`);
  write("deflection", units.text(beam.deflection_mm, "mm"));
  write("deflection-note", `Without creep; end slip ${units.text(beam.end_slip_mm, "mm", 2)}`);
  drawSlips(beam, reaches ? `at ${resistance}` : "at the peak load", units);
  drawPath(beam, resistance, units);
}

function drawSlips({ slips, span_m, pred_s_u90_mm }, limit, units) {
  const across = { title: "From the support to mid-span", unit: "m", largest: span_m / 2 };
  const largest = Math.max(pred_s_u90_mm, ...slips.at_limit_mm, ...slips.under_load_mm);
  const drawn = chart(byId("slips"), across, { title: "Slip", unit: "mm", largest }, units);
  drawn.level(pred_s_u90_mm, "median slip capacity", "muted");
  const lines = [
    [slips.under_load_mm, "in service", 0],
    [slips.at_limit_mm, limit, Math.floor(0.5 * slips.x_m.length)],
  ];
  lines.forEach(([values, name, place], series) => {
    if (values[0] === null) return;
    drawn.add(path(drawn.points(slips.x_m, values), `series series-${series}`));
    values.forEach((mm, row) => drawn.dot(slips.x_m[row], mm, `dot series-${series}`, 2.5));
    drawn.note(slips.x_m[place], values[place], name, `dot strong series-${series}`, "start", 4);
  });
  drawn.paint(`Slip at each row of studs, at most ${units.text(Math.max(...slips.at_limit_mm), "mm", 2)}.`);
}

function drawPath({ path: { deflection_mm: deflections, load_kn_per_m: loads }, load_at_m_rd_kn_per_m: limit, ...beam }, resistance, units) {
  const across = { title: "Deflection at mid-span", unit: "mm", largest: Math.max(...deflections) };
  const drawn = chart(byId("path"), across, { title: "Equivalent uniform load", unit: "kN/m", largest: Math.max(limit, ...loads) }, units);
  drawn.level(limit, resistance, "force", "start");
  drawn.add(path(drawn.points(deflections, loads), "line"));
  if (beam.deflection_mm !== null) {
    drawn.dot(beam.deflection_mm, beam.service_kn_per_m, "model");
    drawn.note(beam.deflection_mm, beam.service_kn_per_m, "in service", "strong", "start", 8, 12);
  }
  drawn.paint(`Load against deflection, with a peak of ${units.text(Math.max(...loads), "kN/m")}.`);
}
