// Line charts and bars.

import { box, label, paint, path, svg } from "./elements.js";
import { rounded } from "./units.js";

export const DUCTILE_SLIP_MM = 6;
const HEIGHT = 290;

/** Round values in the shown unit, as [SI value, text], from 0 to `largest` or just beyond. */
function ticks(largest, size, count) {
  const rough = largest / size / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 2.5, 5, 10].find((factor) => factor * power >= rough) * power;
  const length = Math.ceil(largest / size / step - 1e-9) + 1;
  return Array.from({ length }, (_, place) => [place * step * size, rounded(place * step, 6)]);
}

/** A grid from zero, and how to draw on it. Each axis is { title, unit, largest }, in SI. */
export function chart(figure, across, up, units) {
  const [left, right, top, bottom] = [40, figure.clientWidth - 12, 26, HEIGHT - 38];
  const upward = ticks(1.08 * up.largest, units.size(up.unit), 7);
  const sideways = ticks(across.largest, units.size(across.unit), 6).filter(([value]) => value <= across.largest + 1e-6);
  const x = (value) => left + ((right - left) * value) / across.largest;
  const y = (value) => bottom - ((bottom - top) * value) / upward.at(-1)[0];
  const shapes = [
    ...upward.flatMap(([value, text]) => [path([[left, y(value)], [right, y(value)]], "grid"), label(left - 6, y(value) + 4, text, "end", "muted")]),
    ...sideways.flatMap(([value, text]) => [path([[x(value), top], [x(value), bottom]], "grid"), label(x(value), bottom + 16, text, "middle", "muted")]),
    label(0, 16, `${up.title} (${units.name(up.unit)})`, "start", "muted"),
    label((left + right) / 2, HEIGHT - 5, `${across.title} (${units.name(across.unit)})`, "middle", "muted"),
  ];
  return {
    points: (xs, ys) => xs.map((value, place) => [x(value), y(ys[place])]),
    add: (...more) => shapes.push(...more),
    dot: (at, value, kind, r = 4) => shapes.push(svg("circle", { cx: x(at), cy: y(value), r, class: kind })),
    note: (at, value, text, kind, anchor = "middle", dx = 0, dy = -10) => shapes.push(label(x(at) + dx, y(value) + dy, text, anchor, `halo ${kind}`)),
    level: (value, text, kind, anchor = "end") =>
      shapes.push(path([[left, y(value)], [right, y(value)]], "guide"), label(anchor === "end" ? right - 4 : left + 4, y(value) - 5, text, anchor, `halo ${kind}`)),
    upright: (at, text) => shapes.push(path([[x(at), top], [x(at), bottom]], "guide"), label(x(at) + 5, top + 14, text, "start", "muted")),
    paint: (description) => paint(figure, HEIGHT, description, shapes),
  };
}

/** The grid of load per stud against slip, with EN 1994's limit. */
export function loadSlipChart(figure, lastMm, largestKn, units) {
  const drawn = chart(figure, { title: "Slip", unit: "mm", largest: lastMm }, { title: "Load per stud", unit: "kN", largest: largestKn }, units);
  drawn.upright(DUCTILE_SLIP_MM, "EN 1994's slip limit");
  return drawn;
}

/** `test` is the published test that the inputs were taken from, if any. */
export function drawCurve(figure, { curve, prediction: p }, test, units) {
  const lastMm = curve.slip_mm.at(-1);
  const drawn = loadSlipChart(figure, lastMm, Math.max(...curve.load_hi_kn, test?.q_m_kn ?? 0), units);
  const along = (values) => drawn.points(curve.slip_mm, values);
  drawn.add(path([...along(curve.load_hi_kn), ...along(curve.load_lo_kn).reverse()], "band", "Z"), path(along(curve.load_kn), "line"));
  drawn.dot(p.pred_s_m_mm, p.pred_q_m_kn, "model");
  drawn.note(p.pred_s_m_mm, p.pred_q_m_kn, "Q_{m}", "strong");
  if (test) drawn.level(test.q_m_kn, "measured", "force");
  if (test?.s_m_mm) drawn.dot(Math.min(test.s_m_mm, lastMm), test.q_m_kn, "force");
  drawn.paint(`Load against slip, with a peak of ${units.text(p.pred_q_m_kn, "kN")} at ${units.text(p.pred_s_m_mm, "mm", 2)}.`);
}

/** Bars of [name, kN, kind]; one without a value is left out. `interval` is that of the first. */
export function drawBars(figure, wanted, units, interval = null) {
  const bars = wanted.filter(([, kn]) => kn !== null);
  const [row, left] = [24, 196];
  const largest = Math.max(...(interval ?? []), ...bars.map(([, kn]) => kn));
  const x = (kn) => left + ((figure.clientWidth - left - 4) * kn) / largest;
  const height = bars.length * row + 8;
  const shapes = bars.flatMap(([name, kn, kind], place) => [
    label(0, place * row + 20, name, "start"),
    label(left - 8, place * row + 20, units.text(kn, "kN"), "end", "strong"),
    box(left, place * row + 9, x(kn) - left, 14, kind),
  ]);
  if (interval) {
    const [low, high] = interval.map(x);
    shapes.unshift(box(low, 4, high - low, height - 8, "band"));
    shapes.push(svg("path", { d: `M${low},10v12m0,-6H${high}m0,-6v12`, class: "whisker" }));
  }
  paint(figure, height, bars.map(([name, kn]) => `${name.replace(/[{}]/g, "")}: ${units.text(kn, "kN")}`).join("; "), shapes);
}

/** One of the server's drawings of the connection. */
export function drawSection(figure, { width, height, title, caption, paths, labels }) {
  figure.setAttribute("viewBox", `0 0 ${width} ${height}`);
  figure.setAttribute("aria-label", `${title}. ${caption}`);
  figure.replaceChildren(...paths.map(([d, kind]) => svg("path", { d, class: kind })), ...labels.map((written) => label(...written)));
}
