// What stands behind a prediction, the model's reduction for a deck beside the rules', and the slip capacity's interval.

export const EVIDENCE = {
  tests: { name: "tests", meaning: "The model has learnt from tests of this kind, with a similar stud and concrete." },
  fe_only: { name: "FE analyses only", meaning: "No test that the model knows is like this connection." },
  outside: { name: "none", meaning: "This lies outside the range of the FE analyses behind the model." },
};

export const evidenceLine = (evidence) => `Evidence: ${EVIDENCE[evidence].name}. ${EVIDENCE[evidence].meaning}`;

/** The curve ends at `lastMm`, and nothing is known of a slip beyond that. */
export function capacityRange({ pred_s_u90_lo_mm: low, pred_s_u90_hi_mm: high }, lastMm, units) {
  return units.range(low, Math.min(high, lastMm), "mm", 2) + (high >= lastMm ? " or more" : "");
}

/** Empty for a solid slab. A model of format 1 has no reduction of its own, and β does not cover every deck. */
export function reductionLine({ prediction, rib_factor, beta }, design) {
  if (design.slab === "solid") return "";
  const factors = [
    ["this model", prediction.pred_reduction],
    [`EN 1994's k_{${design.ribs === "along" ? "l" : "t"}}`, rib_factor],
    ["Shen's β·k_{t}", beta === null ? null : beta * rib_factor],
  ];
  const listed = factors.filter(([, factor]) => factor !== null).map(([name, factor]) => `${name}\u00a0${factor.toFixed(2)}`);
  return `Reduction from one stud in a solid slab: ${listed.join("; ")}.`;
}
