// The load-slip curve, and the bars that set the prediction beside the rules.

import { box, label, paint, path, svg } from "./elements.js";
import { rounded } from "./units.js";

const DUCTILE_SLIP_MM = 6;

/** Round values in the shown unit, as [SI value, text], from 0 to `largest` or just beyond. */
function ticks(largest, size, count) {
  const rough = largest / size / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 2.5, 5, 10].find((factor) => factor * power >= rough) * power;
  const length = Math.ceil(largest / size / step - 1e-9) + 1;
  return Array.from({ length }, (_, place) => [place * step * size, rounded(place * step, 6)]);
}

/** `test` is the published test that the inputs were taken from, if any. */
export function drawCurve(figure, { curve, prediction }, test, units) {
  const [width, height] = [figure.clientWidth, 290];
  const [left, right, top, bottom] = [38, width - 10, 26, height - 38];
  const lastMm = curve.slip_mm.at(-1);
  const loads = ticks(1.1 * Math.max(...curve.load_hi_kn, test?.q_m_kn ?? 0), units.size("kN"), 7);
  const slips = ticks(lastMm, units.size("mm"), 6).filter(([mm]) => mm <= lastMm + 1e-6);
  const x = (mm) => left + ((right - left) * mm) / lastMm;
  const y = (kn) => bottom - ((bottom - top) * kn) / loads.at(-1)[0];
  const along = (values) => values.map((kn, place) => [x(curve.slip_mm[place]), y(kn)]);
  const [peakX, peakY] = [x(prediction.pred_s_m_mm), y(prediction.pred_q_m_kn)];
  const shapes = [
    ...loads.flatMap(([kn, text]) => [path([[left, y(kn)], [right, y(kn)]], "grid"), label(left - 6, y(kn) + 4, text, "end", "muted")]),
    ...slips.flatMap(([mm, text]) => [path([[x(mm), top], [x(mm), bottom]], "grid"), label(x(mm), bottom + 16, text, "middle", "muted")]),
    label(0, 16, `Load per stud (${units.name("kN")})`, "start", "muted"),
    label((left + right) / 2, height - 5, `Slip (${units.name("mm")})`, "middle", "muted"),
    path([...along(curve.load_hi_kn), ...along(curve.load_lo_kn).reverse()], "band", "Z"),
    path([[x(DUCTILE_SLIP_MM), top], [x(DUCTILE_SLIP_MM), bottom]], "guide"),
    label(x(DUCTILE_SLIP_MM) + 5, top + 14, "EN 1994's slip limit", "start", "muted"),
    path(along(curve.load_kn), "line"),
    svg("circle", { cx: peakX, cy: peakY, r: 4, class: "model" }),
    label(Math.min(peakX, right - 8), peakY - 10, "Q_{m}", "middle", "strong"),
  ];
  if (test) {
    const testY = y(test.q_m_kn);
    shapes.push(path([[left, testY], [right, testY]], "guide"), label(right - 4, testY - 5, "measured", "end", "force"));
    if (test.s_m_mm) shapes.push(svg("circle", { cx: x(Math.min(test.s_m_mm, lastMm)), cy: testY, r: 4, class: "force" }));
  }
  const peak = `${units.text(prediction.pred_q_m_kn, "kN")} at ${units.text(prediction.pred_s_m_mm, "mm", 2)}`;
  paint(figure, height, `Load against slip, with a peak of ${peak}.`, shapes);
}

export function drawComparison(figure, { prediction: p, rules, k_t, beta, design }, test, units) {
  const deck = design.slab !== "solid";
  const bars = [
    ["This model", p.pred_q_m_kn, "model"],
    [deck ? `EN 1994, k_{t} = ${k_t.toFixed(2)}` : "EN 1994", rules.ec4.kn, "rule"],
    ...(deck ? [[`β·k_{t}, β = ${beta.toFixed(2)}`, rules.beta.kn, "rule"]] : []),
    ["AISC 360-22", rules.aisc22.kn, "rule"],
    ...(test ? [["Measured", test.q_m_kn, "force"]] : []),
  ].filter(([, kn]) => kn !== null);
  const [row, left] = [24, 190];
  const largest = Math.max(p.pred_q_hi_kn, ...bars.map(([, kn]) => kn));
  const x = (kn) => left + ((figure.clientWidth - left - 4) * kn) / largest;
  const [low, high, height] = [x(p.pred_q_lo_kn), x(p.pred_q_hi_kn), bars.length * row + 8];
  const shapes = bars.flatMap(([name, kn, kind], place) => [
    label(0, place * row + 20, name, "start"),
    label(left - 8, place * row + 20, units.text(kn, "kN"), "end", "strong"),
    box(left, place * row + 9, x(kn) - left, 14, kind),
  ]);
  const whisker = svg("path", { d: `M${low},10v12m0,-6H${high}m0,-6v12`, class: "whisker" });
  const description = bars.map(([name, kn]) => `${name.replace(/[{}]/g, "")}: ${units.text(kn, "kN")}`).join("; ");
  paint(figure, height, description, [box(low, 4, high - low, height - 8, "band"), ...shapes, whisker]);
}
