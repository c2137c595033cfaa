// Building elements. Text always goes in as text, so a name from a file or a link cannot become markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat());
  return element;
}

export const byId = (id) => document.getElementById(id);
export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const parts = (text) => text.split(/_\{(\w+)\}/);

/** "h_{sc}" with its subscript, for HTML. */
export const symbols = (text) => parts(text).map((part, place) => (place % 2 ? html("sub", {}, part) : part));

/** The same as an SVG label. */
export function label(x, y, text, anchor = "middle", kind = "") {
  const spans = parts(text).map((part, place) =>
    svg("tspan", place % 2 ? { dy: 3, "font-size": 9.5 } : { dy: place ? -3 : 0 }, part),
  );
  return svg("text", { x, y, "text-anchor": anchor, class: kind }, spans);
}

/** Replace an element's content by text of ours, with its subscripts. */
export const write = (id, text) => byId(id).replaceChildren(...symbols(text));
export const capital = (text) => (/^\w+_/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1));

export function button(text, act, attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, text);
  element.addEventListener("click", act);
  return element;
}

/** Fill a table. A title or a cell is an element, or else its content. */
export function fillTable(id, titles, rows) {
  const wrapped = (tag, attributes) => (content) => (/^T[DH]$/.test(content.tagName) ? content : html(tag, attributes, content));
  const head = html("tr", {}, titles.map(wrapped("th", { scope: "col" })));
  byId(id).replaceChildren(html("thead", {}, head), html("tbody", {}, rows.map((cells) => html("tr", {}, cells.map(wrapped("td", {}))))));
}

/** Show lines in a notice, or hide it if there are none. */
export function notify(id, lines) {
  byId(id).replaceChildren(...lines.map((line) => html("p", {}, line)));
  byId(id).hidden = !lines.length;
}

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const path = (points, kind, close = "") => svg("path", { d: `M${points.join("L")}${close}`, class: kind });
export const box = (x, y, width, height, kind) => svg("rect", { x, y, width, height, class: kind });

/** Replace a figure's content. One unit is one pixel, so that text keeps its size on a phone. */
export function paint(figure, height, description, children) {
  figure.setAttribute("viewBox", `0 0 ${figure.clientWidth} ${height}`);
  figure.setAttribute("height", height);
  figure.setAttribute("aria-label", description);
  figure.replaceChildren(...children);
}
