// The composite beam: EN 1994's check, the analysis, and their two plots.

import { chart } from "./charts.js";
import { byId, capital, path, write } from "./elements.js";
import { codesNamed, post, remarks } from "./server.js";
import { chance } from "./units.js";

export const ask = async ({ connection }) => (await post("v1/beam", { connections: [connection] }))[0];

function judge(id, text, ok) {
  write(id, text);
  byId(id).classList.toggle("bad", !ok);
}

export function show(beam, { units }) {
  const reaches = beam.slip_demand_mm !== null;
  const moment = (name) => units.text(beam[name], "kNm");
  write("studs", `${beam.studs_provided} provided`);
  write("studs-note", `${beam.studs_for_full} for full connection, at P_{Rd}\u00a0=\u00a0${units.text(beam.ec4_rd_kn, "kN")}`);
  judge("degree", beam.degree.toFixed(2), beam.degree_ok);
  write("degree-note", `${beam.degree_ok ? "Meets" : "Below"} the least of ${beam.least_degree.toFixed(2)}`);
  judge("m-rd", moment("m_rd_knm"), beam.degree_ok);
  write("m-rd-note", `${moment("m_pl_rd_knm")} with full connection`);
  judge("utilisation", beam.utilisation.toFixed(2), beam.utilisation <= 1);
  write("m-ed", `M_{Ed} = ${moment("m_ed_knm")}`);
  write("deflection", units.text(beam.deflection_mm, "mm"));
  write("deflection-note", beam.deflection_mm ? `Span / ${Math.round((1000 * beam.span_m) / beam.deflection_mm)}` : "");
  write("end-slip", units.text(beam.end_slip_mm, "mm", 2));
  judge("demand", reaches ? units.text(beam.slip_demand_mm, "mm", 2) : `${capital(beam.outcome)} first`, reaches);
  write("demand-note", `The analysis peaks at ${moment("m_peak_knm")}`);
  judge("slip-ok", reaches ? chance(beam.prob_slip_ok) : "–", reaches);
  write("slip-ok-note", `Median slip capacity: ${units.text(beam.pred_s_u90_mm, "mm", 2)}`);
  drawSlips(beam, reaches, units);
  drawPath(beam, units);
  return {
    summary: `Degree ${beam.degree.toFixed(2)} (least ${beam.least_degree.toFixed(2)}), M_{Rd} ${moment("m_rd_knm")}; the beam ${beam.outcome.replace("M_Rd", "M_{Rd}")}`,
    warnings: remarks(beam.notes).map((note) => `${capital(units.message(codesNamed(note)))}.`),
  };
}

function drawSlips({ slips, span_m, pred_s_u90_mm }, reaches, units) {
  const across = { title: "From the support to mid-span", unit: "m", largest: span_m / 2 };
  const largest = Math.max(pred_s_u90_mm, ...slips.at_limit_mm, ...slips.under_load_mm);
  const drawn = chart(byId("slips"), across, { title: "Slip", unit: "mm", largest }, units);
  drawn.level(pred_s_u90_mm, "median slip capacity", "muted");
  const lines = [
    [slips.under_load_mm, "under the load", 0],
    [slips.at_limit_mm, reaches ? "at M_{Rd}" : "at the peak load", Math.floor(0.5 * slips.x_m.length)],
  ];
  lines.forEach(([values, name, place], series) => {
    drawn.add(path(drawn.points(slips.x_m, values), `series series-${series}`));
    values.forEach((mm, row) => drawn.dot(slips.x_m[row], mm, `dot series-${series}`, 2.5));
    drawn.note(slips.x_m[place], values[place], name, `dot strong series-${series}`, "start", 4);
  });
  drawn.paint(`Slip at each row of studs, at most ${units.text(Math.max(...slips.at_limit_mm), "mm", 2)}.`);
}

function drawPath({ path: { deflection_mm: deflections, load_kn_per_m: loads }, load_at_m_rd_kn_per_m: limit, ...beam }, units) {
  const across = { title: "Deflection at mid-span", unit: "mm", largest: Math.max(...deflections) };
  const drawn = chart(byId("path"), across, { title: "Load", unit: "kN/m", largest: Math.max(limit, ...loads) }, units);
  drawn.level(limit, "M_{Rd}", "force", "start");
  drawn.add(path(drawn.points(deflections, loads), "line"));
  drawn.dot(beam.deflection_mm, beam.load_kn_per_m, "model");
  drawn.note(beam.deflection_mm, beam.load_kn_per_m, "the load", "strong", "start", 8, 12);
  drawn.paint(`Load against deflection, with a peak of ${units.text(Math.max(...loads), "kN/m")}.`);
}
