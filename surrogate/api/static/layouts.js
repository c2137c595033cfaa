// The layouts that fit a deck, best first.

import { DUCTILE_SLIP_MM } from "./charts.js";
import { button, capital, fillTable, html, symbols, write } from "./elements.js";
import { labelled, POSITIONS } from "./fields.js";
import { post, Refusal, remarks } from "./server.js";
import { chance, percent } from "./units.js";

export async function ask({ connection: { flange_mm, ...connection }, options, level }) {
  try {
    return await post("v1/layouts", { connections: [{ ...connection, steel_b_mm: flange_mm }], ...options, level });
  } catch (error) {
    if (error instanceof Refusal) for (const fault of error.faults) if (fault.column === "steel_b_mm") fault.column = "flange_mm";
    throw error;
  }
}

export function show(layouts, { level, units, actions }) {
  const [length, force] = [units.name("mm"), units.name("kN")];
  const size = (mm) => `${units.number(mm, "mm")} ${length}`;
  const name = ({ n_r, position, s_y_mm, e_mm }) =>
    [`${n_r} stud${n_r > 1 ? "s" : ""}`, POSITIONS[position]?.toLowerCase(), e_mm && `e ${size(e_mm)}`, n_r > 1 && (s_y_mm ? `${size(s_y_mm)} across` : "in line")]
      .filter(Boolean)
      .join(", ");
  const per = layouts[0].position ? "rib" : "row";
  const outside = ({ evidence, in_domain }) => (evidence ? evidence === "outside" : !in_domain);
  const flags = (layout) => [layout.detailing, outside(layout) && "outside the training domain", layout.evidence === "fe_only" && "no test lies near"];
  const [best] = layouts;
  const sound = !flags(best).some(Boolean);
  const headline = `${name(best)}: ${units.text(best.per_rib_kn, "kN")} per ${per}`;
  write("best", headline);
  write("best-note", sound ? "The strongest that breaks no limit and that tests support." : "Every layout has a flag: see the table.");
  const titles = [
    "Rank",
    "Layout",
    `Per ${per}, lower bound (${force})`,
    `EN 1994, per ${per} (${force})`,
    `AISC, per ${per} (${force})`,
    `Chance of ${units.number(DUCTILE_SLIP_MM, "mm")} ${length} slip`,
    `Least flange (${length})`,
    "Flags",
  ];
  const row = (layout) => {
    const inputs = { n_r: layout.n_r, position: layout.position ?? undefined, s_y_mm: layout.s_y_mm ?? undefined, e_mm: layout.e_mm ?? undefined };
    return [
      String(layout.rank),
      layout === best ? html("strong", {}, name(layout)) : name(layout),
      html("strong", {}, units.result(layout.per_rib_kn, "kN")),
      units.result(layout.ec4_per_rib_kn, "kN"),
      units.result(layout.aisc22_per_rib_kn, "kN"),
      chance(layout.prob_ductile_ec4),
      units.number(layout.flange_needed_mm, "mm"),
      html("td", { class: "long" }, symbols(labelled(flags(layout).filter(Boolean).join("; ")))),
      html("td", { class: "actions" }, button("Use", () => actions.use(inputs)), button("Compare", () => actions.keep({ ...inputs, id: name(layout) }))),
    ];
  };
  fillTable("layouts", [...titles.map(symbols), html("th", { class: "actions" })], layouts.map(row));
  write(
    "layouts-note",
    `The lower bound is the number of studs times the lower end of the ${percent(level)} interval of a push-out test, and no design value. ` +
      "The codes' values are P_{Rd} and Q_{n}. A layout with a flag comes below those without; a few per cent is a tie.",
  );
  const shared = remarks(layouts[0].notes).filter((note) => layouts.every(({ notes }) => notes.includes(note)));
  return { summary: headline, warnings: shared.map((note) => `${capital(note)}.`) };
}
