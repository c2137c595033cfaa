// Up to four connections, with their curves overlaid.

import { DUCTILE_SLIP_MM, loadSlipChart } from "./charts.js";
import { button, byId, capital, fillTable, html, path, symbols, write } from "./elements.js";
import { capacityRange, EVIDENCE } from "./evidence.js";
import { applies, CONNECTION } from "./fields.js";
import { post, Refusal, remarks } from "./server.js";
import { chance, percent } from "./units.js";

export const MOST = 4;
const LETTERS = "ABCD";
const nameOf = ({ id }, place) => (id === undefined ? LETTERS[place] : `${LETTERS[place]}: ${id}`);

/** The connections that a link holds. Whatever else it holds there is dropped. */
export function keptInLink(query) {
  try {
    return JSON.parse(query.get("compare")).filter((each) => each?.constructor === Object).slice(0, MOST);
  } catch {
    return [];
  }
}

export function showKept(kept, actions) {
  byId("add").disabled = kept.length >= MOST;
  byId("kept").replaceChildren(...kept.map((_, place) => button(`Remove ${LETTERS[place]}`, () => actions.drop(place))));
}

export async function ask({ kept: connections, level }) {
  if (!connections.length) return null;
  try {
    const asked = [["v1/predict", level], ["v1/curve", level], ["v1/design"], ["_page/connection"]];
    const [predictions, curves, values, views] = await Promise.all(asked.map(([url, level]) => post(url, { connections, level })));
    return predictions.map((p, place) => ({ ...values[place], ...p, curve: curves[place], design: views[place].design }));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // These faults are not the form's, so no field of it is marked.
    throw new Refusal(error.faults.map(({ row, column, msg }) => ({ msg: [LETTERS[row - 1], column, msg].filter(Boolean).join(": ") })));
  }
}

export function show(results, { level, units, actions }) {
  const drawn = loadSlipChart(byId("curves"), results[0].curve.slip_mm.at(-1), Math.max(...results.map((p) => p.pred_q_hi_kn)), units);
  results.forEach((p, place) => {
    const { slip_mm, load_kn } = p.curve;
    const kind = `series-${place}`;
    const named = slip_mm.findIndex((mm) => mm >= 14 - 1.5 * place);
    drawn.add(
      path(drawn.points(slip_mm, load_kn), `series ${kind}`),
      path(drawn.points([p.pred_s_m_mm, p.pred_s_m_mm], [p.pred_q_lo_kn, p.pred_q_hi_kn]), `spread ${kind}`),
    );
    drawn.dot(p.pred_s_m_mm, p.pred_q_m_kn, `dot ${kind}`);
    drawn.note(slip_mm[named], load_kn[named], LETTERS[place], `dot strong ${kind}`, "middle", 0, -6);
  });
  const peaks = results.map((p, place) => `${LETTERS[place]} ${units.text(p.pred_q_m_kn, "kN")}`).join("; ");
  drawn.paint(`Load against slip, with peaks of ${peaks}.`);
  write("curves-note", `Each curve is the median of a push-out test, and the bar at its peak is the ${percent(level)} interval.`);

  const heads = results.map((p, place) => html("strong", { class: `series-${place}` }, nameOf(p, place)));
  const line = ([title, cell]) => [html("th", { scope: "row" }, symbols(title)), ...results.map(cell)];
  const edit = (_, place) => html("td", { class: "actions" }, button("Put in the form", () => actions.load(place)));
  const rows = [...outcomes(results, level, units), ...differences(results, units)].map(line);
  fillTable("compared", ["", ...heads], [...rows, [html("td", { class: "actions" }), ...results.map(edit)]]);
  const warnings = results.flatMap((p, place) => remarks(p.notes).map((note) => `${LETTERS[place]}: ${capital(note)}.`));
  return { summary: `Q_{m}: ${peaks}`, warnings };
}

/** A line for the main inputs, and for each other one that differs. */
function differences(results, units) {
  const shown = (field) => (p) => {
    if (!applies(field, p.design, "compare")) return "–";
    const value = p.design[field.name] ?? p[field.name] ?? field.constant ?? null;
    return field.options ? field.options[value] : value === null ? "wide" : units.number(value, field.unit);
  };
  const wanted = (field) => ["slab", "d_mm", "h_sc_mm", "f_c_mpa", "n_r"].includes(field.name) || new Set(results.map(shown(field))).size > 1;
  return CONNECTION.filter(wanted).map((field) => [field.title + (field.unit ? ` (${units.name(field.unit)})` : ""), shown(field)]);
}

function outcomes([first], level, units) {
  const strong = (text) => html("strong", {}, text);
  return [
    ["Q_{m} per stud", (p) => strong(units.text(p.pred_q_m_kn, "kN"))],
    [`${percent(level)} interval`, (p) => units.range(p.pred_q_lo_kn, p.pred_q_hi_kn, "kN")],
    ["Per rib or row, lower bound", (p) => strong(units.text(p.design.n_r * p.pred_q_lo_kn, "kN"))],
    [`Chance of EN 1994's ${units.number(DUCTILE_SLIP_MM, "mm")} ${units.name("mm")} slip`, (p) => strong(chance(p.prob_ductile_ec4))],
    ["Slip capacity", (p) => units.text(p.pred_s_u90_mm, "mm", 2)],
    first.pred_s_u90_lo_mm !== null && [`Its ${percent(level)} interval`, (p) => capacityRange(p, p.curve.slip_mm.at(-1), units)],
    first.pred_reduction !== null && ["Reduction from one stud in a solid slab", (p) => p.pred_reduction.toFixed(2)],
    ["Evidence", (p) => EVIDENCE[p.evidence].name],
    ["EN 1994 P_{Rd} per stud", (p) => units.text(p.ec4_rd_kn, "kN")],
    ["AISC 360-22 Q_{n} per stud", (p) => units.text(p.aisc22_qn_kn, "kN")],
  ].filter(Boolean);
}
