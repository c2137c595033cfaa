// The section along the beam, at one scale. The beam pushes the stud to the right, so e runs to the right
// web, and a favourable stud stands left of the middle.

import { box, label, paint, path, svg } from "./elements.js";

const HEIGHT = 290;
const MARGIN = { top: 34, bottom: 76, side: 22 };
const STIFFENER_MM = 10; // its height and half its width, as in the solver

const POSITION_NOTES = {
  F: "Favourable: the stud is pushed towards the far web, with much concrete (shaded) in front of it.",
  U: "Unfavourable: the stud is pushed towards the near web, with little concrete (shaded) in front of it.",
  C: "Central: the stud has as much concrete in front of it (shaded) as behind.",
  staggered: "Staggered: one stud is favourable and the other (lighter) unfavourable; e is the favourable one's.",
};

export function positionNote(c, units) {
  const pair = c.n_r === 2 ? ` The two studs stand ${units.number(c.s_y_mm, "mm")} ${units.name("mm")} apart across the beam.` : "";
  return (c.slab === "solid" ? "Solid slab." : POSITION_NOTES[c.position]) + pair;
}

export function drawConnection(figure, c, units) {
  const width = figure.clientWidth;
  const deck = c.slab !== "solid";
  const halfMm = deck ? Math.max(c.b_top_mm, c.b_bot_mm) / 2 + 25 : 1.1 * c.slab_depth_mm;
  const room = HEIGHT - MARGIN.top - MARGIN.bottom;
  const scale = Math.min((width / 2 - MARGIN.side - 22) / halfMm, room / c.slab_depth_mm);
  const edge = (width / 2 - MARGIN.side) / scale;
  const base = MARGIN.top + (room + c.slab_depth_mm * scale) / 2;
  const at = (x, y) => [width / 2 + x * scale, base - y * scale];
  const outline = (points, kind, close = "Z") => path(points.map((point) => at(...point)), kind, close);
  const named = (symbol, mm) => `${symbol} ${units.number(mm, "mm")}`;
  const studX = -c.offset_mm;
  const [top, bottom] = [c.b_top_mm / 2, c.b_bot_mm / 2];

  const underside = deck ? deckLine(c, edge) : [[-edge, 0], [edge, 0]];
  const shapes = [outline([...underside, [edge, c.slab_depth_mm], [-edge, c.slab_depth_mm]], "concrete")];
  if (deck) {
    const floor = underside.slice(3, -3).filter(([x]) => x > studX);
    shapes.push(outline([[studX, 0], ...floor, [bottom, 0], [top, c.h_p_mm], [studX, c.h_p_mm]], "bearing"));
    const sheet = outline(underside, "sheet", "");
    sheet.setAttribute("stroke-width", Math.max(1.5, c.t_mm * scale));
    shapes.push(sheet);
  }
  shapes.push(box(MARGIN.side, base + 1, width - 2 * MARGIN.side, 12, "beam"));
  if (c.position === "staggered") shapes.push(outline(stud(c, -studX), "behind"));
  shapes.push(outline(stud(c, studX), "steel stud"));

  const [left, right] = [MARGIN.side - 9, width - MARGIN.side + 9];
  const [headX, headY] = at(studX, c.h_sc_mm);
  const heightX = headX - (c.head_mm / 2) * scale - 9;
  shapes.push(
    label(headX, headY - 5, named("d", c.d_mm), "middle", "halo"),
    ...upright(heightX, base, headY, named("h_{sc}", c.h_sc_mm), -1, (headY + at(0, c.h_p_mm)[1]) / 2),
    ...upright(right, base, at(0, c.slab_depth_mm)[1], named("slab", c.slab_depth_mm), -1, at(0, c.slab_depth_mm)[1] + 12, 14),
  );
  if (deck) {
    const middleY = at(0, c.h_p_mm / 2)[1];
    const half = (c.b_0_mm / 2) * scale;
    const widthY = at(0, c.slab === "reentrant" ? c.h_p_mm : c.h_p_mm / 2)[1];
    shapes.push(
      ...upright(left, base, at(0, c.h_p_mm)[1], named("h_{p}", c.h_p_mm), 1, middleY),
      ...level(headX, at(studX + c.e_mm, 0)[0], middleY, named("e", c.e_mm), (c.d_mm / 2) * scale),
      ...[-half, half].map((x) => path([[width / 2 + x, widthY], [width / 2 + x, base + 36]], "guide")),
      ...level(width / 2 - half, width / 2 + half, base + 32, named("b_{0}", c.b_0_mm)),
    );
  }
  shapes.push(
    ...force(width / 2, at(0, c.slab_depth_mm)[1] - 20, -1, "slab holds back"),
    ...force(width / 2, base + 58, 1, "beam pushes the stud"),
    label(width - 2, HEIGHT - 14, `(${units.name("mm")})`, "end", "muted"),
  );
  paint(figure, HEIGHT, `Section along the beam, which pushes to the right. ${positionNote(c, units)}`, shapes);
}

function deckLine(c, edge) {
  const [top, bottom, h] = [c.b_top_mm / 2, c.b_bot_mm / 2, c.h_p_mm];
  const half = Math.min(STIFFENER_MM, Math.abs(c.offset_mm) - c.d_mm / 2); // a stud on it flattens it
  const rib = c.stiffener === "yes" && half >= 3 ? [[-half, 0], [0, Math.min(STIFFENER_MM, h / 5)], [half, 0]] : [];
  return [[-edge, h], [-top, h], [-bottom, 0], ...rib, [bottom, 0], [top, h], [edge, h]];
}

function stud(c, x) {
  const [shank, head, neck] = [c.d_mm / 2, c.head_mm / 2, c.h_sc_mm - c.d_mm / 2];
  const side = [[shank, 0], [shank, neck], [head, neck], [head, c.h_sc_mm]];
  return [...side.map(([r, y]) => [x + r, y]), ...side.reverse().map(([r, y]) => [x - r, y])];
}

function dimension(from, to) {
  const tick = ([x, y]) => `M${x - 3},${y + 3}l6,-6`;
  return svg("path", { d: `M${from}L${to}${tick(from)}${tick(to)}`, class: "dimension" });
}

function upright(x, y0, y1, text, side, textY, gap = 5) {
  return [dimension([x, y0], [x, y1]), label(x + gap * side, textY + 4, text, side > 0 ? "start" : "end", "halo")];
}

function level(x0, x1, y, text, hidden = 0) {
  const fits = x1 - x0 - hidden > 48;
  const name = fits ? label((x0 + hidden + x1) / 2, y - 5, text, "middle", "halo") : label(x0 + hidden + 3, y - 6, text, "start", "halo");
  return [dimension([x0, y], [x1, y]), name];
}

function force(x, y, direction, text) {
  const arrow = [[6, -2.5], [56, -2.5], [56, -8], [72, 0], [56, 8], [56, 2.5], [6, 2.5]];
  const start = x + 24 * direction;
  return [
    path(arrow.map(([along, up]) => [start + along * direction, y + up]), "force", "Z"),
    label(start, y + 4, text, direction > 0 ? "end" : "start", "force"),
  ];
}
