// Design values, and the link to the calculation sheet.

import { drawBars, DUCTILE_SLIP_MM } from "./charts.js";
import { byId, capital, symbols, write } from "./elements.js";
import { evidenceLine } from "./evidence.js";
import { labelled } from "./fields.js";
import { codesNamed, post, remarks, sheetLink } from "./server.js";
import { chance, rounded } from "./units.js";

export const ask = async ({ connection, options }) => (await post("v1/design", { connections: [connection], ...options }))[0];

function rareChance(share) {
  if (share === null) return "–";
  return share < 1e-4 ? "below 0.01\u00a0%" : `${rounded(100 * share, 2)}\u00a0%`;
}

export function show(result, { connection, options, design, units }) {
  const kn = (name) => units.text(result[name], "kN");
  const mpa = (value) => `${units.number(value, "MPa", 3)}\u00a0${units.name("MPa")}`;
  const advice = connection.f_c_basis === "specified" ? "" : " Your strength is taken as a mean: if it is f_{ck} or f′_{c}, set “Given as” to Specified.";
  write("ec4-rd", kn("ec4_rd_kn"));
  write("gamma-note", `Per stud, with γ_{V}\u00a0=\u00a0${options.gamma_v ?? 1.25}`);
  write("aisc-qn", kn("aisc22_qn_kn"));
  write("strength-note", `The codes use f_{ck} = f′_{c} = ${mpa(design.f_cm_mpa - 8)}, and the model the mean of ${mpa(design.f_cm_mpa)}.${advice}`);
  write("q-rd", kn("pred_q_rd_kn"));
  write("q-rk", kn("pred_q_rk_kn"));
  write("q-median", `The median of a push-out test is ${kn("pred_q_m_kn")}`);
  byId("q-median").hidden = result.pred_q_m_kn === null;
  write("below", rareChance(result.prob_below_ec4_rd));
  write("design-slip", `${units.number(DUCTILE_SLIP_MM, "mm")}\u00a0${units.name("mm")}`);
  write("slip-uk", units.text(result.pred_slip_uk_mm, "mm", 2));
  write("design-chance", result.prob_ductile_ec4 === null ? "–" : chance(result.prob_ductile_ec4));
  write("design-evidence", evidenceLine(result.evidence ?? "outside"));
  const bars = [
    ["Model, median Q_{m}", result.pred_q_m_kn, "model"],
    ["Model, Q_{Rk}", result.pred_q_rk_kn, "model"],
    ["Model, Q_{Rd}", result.pred_q_rd_kn, "model"],
    ["EN 1994, P_{Rd}", result.ec4_rd_kn, "rule"],
    ["AISC 360-22, Q_{n}", result.aisc22_qn_kn, "rule"],
  ];
  drawBars(byId("design-bars"), bars, units);
  byId("sheet").href = sheetLink("design", { connections: [connection], ...options });
  const otherCode = { ec4: /^aisc22|^Q_n/, aisc22: /^ec4/ }[options.code];
  const notes = remarks(result.notes).filter((note) => !note.includes("research values") && !otherCode?.test(note));
  return {
    summary: `P_{Rd} ${kn("ec4_rd_kn")}; Q_{n} ${kn("aisc22_qn_kn")}`,
    warnings: notes.map((note) => symbols(`${capital(labelled(codesNamed(note)))}.`)),
  };
}
