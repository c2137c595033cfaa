// The page's state, and what changes it: an edit, a published test, the units.

import { byId, html } from "./elements.js";
import { edited, FIELDS, fromLink, inUse, withSlab } from "./fields.js";
import { buildForm, showDefaults, showFaults, showValues, valueOf } from "./form.js";
import { curveCsv, showResults } from "./results.js";
import { Units } from "./units.js";

const TYPING_PAUSE_MS = 150;
const query = new URLSearchParams(location.search);
let values = fromLink(query);
let units = new Units(query.get("units"));
let cases = [];
let test = null; // the published test whose inputs these are
let view = null; // the server's answer for the inputs, unless it refused them
let asked = 0; // an answer to any but the latest question is dropped
let timer;

const signature = (inputs) => JSON.stringify({ ...inUse(withSlab(inputs)), level: undefined });
const nameOf = ({ study, specimen }) => `${study}, ${specimen ?? ""}`;

function link() {
  const kept = { ...inUse(values), ...(units.us && { units: "us" }), ...(test && { test: nameOf(test) }) };
  return new URL(`?${new URLSearchParams(kept)}`, location.href).href;
}

function changed(typing = null) {
  if (test && signature(test.inputs) !== signature(values)) test = null;
  byId("case").value = test ? cases.findIndex((known) => nameOf(known) === nameOf(test)) : "";
  showValues(values, units, typing);
  byId("results").setAttribute("aria-busy", true);
  byId("csv").disabled = true;
  clearTimeout(timer);
  timer = setTimeout(ask, typing?.type === "text" ? TYPING_PAUSE_MS : 0, ++asked);
}

async function ask(question) {
  const { level, ...connection } = inUse(values);
  let answer;
  try {
    const body = JSON.stringify({ connections: [connection], level });
    const response = await fetch("_page/view", { method: "POST", headers: { "content-type": "application/json" }, body });
    answer = await response.json();
  } catch {
    answer = {};
  }
  if (question !== asked) return;
  view = answer.results?.[0] ?? null;
  const silent = [{ msg: "The server did not answer. Is studslip serve still running?" }];
  const lines = showFaults(view ? [] : Array.isArray(answer.detail) ? answer.detail : silent, units);
  byId("error").replaceChildren(...lines.map((line) => html("p", {}, line)));
  byId("error").hidden = Boolean(view);
  byId("answer").inert = byId("csv").disabled = !view;
  if (view) {
    byId("answer").hidden = false;
    byId("version").textContent = answer.model_version;
    showDefaults(values, view.design, units);
    draw();
  } else {
    byId("summary").textContent = `No result. ${byId("error").firstChild.textContent}`;
  }
  history.replaceState(null, "", link());
  byId("results").setAttribute("aria-busy", false);
}

function draw() {
  if (view) showResults(view, values.level ?? 0.9, test, units, pickFromTable);
}

function pick(chosen) {
  test = chosen;
  if (test) values = { ...withSlab(test.inputs), level: values.level };
  changed();
}

function pickFromTable(chosen) {
  pick(chosen);
  byId("results").focus(); // the button is about to be replaced
}

async function loadCases() {
  cases = (await (await fetch("_page/cases")).json()).results;
  const studies = new Map(cases.map(({ study }) => [study, html("optgroup", { label: study })]));
  cases.forEach((known, place) => studies.get(known.study).append(new Option(nameOf(known), place)));
  byId("case").append(...studies.values());
  test = cases.find((known) => nameOf(known) === query.get("test")) ?? null;
}

function onEdit({ target }) {
  if (target.id === "case") return pick(cases[target.value] ?? null);
  values = edited(values, target.id, valueOf(target, units));
  changed(target);
}

async function copyLink({ target }) {
  try {
    await navigator.clipboard.writeText(link());
    target.textContent = "Copied";
    setTimeout(() => (target.textContent = "Copy link"), 1500);
  } catch {
    prompt("Copy this link", link()); // browsers keep the clipboard from plain HTTP on other hosts
  }
}

function saveCsv() {
  const href = URL.createObjectURL(new Blob([curveCsv(view, units)], { type: "text/csv" }));
  html("a", { href, download: "load-slip.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

buildForm(byId("inputs"));
showValues(values, units);
if (FIELDS.some(({ name }) => name in values && byId(name).closest("details"))) document.querySelector("details").open = true;
byId("inputs").addEventListener("input", onEdit);
byId("inputs").addEventListener("submit", (event) => event.preventDefault());
byId("copy").addEventListener("click", copyLink);
byId("csv").addEventListener("click", saveCsv);
for (const radio of document.getElementsByName("units")) {
  radio.checked = (radio.value === "us") === units.us;
  radio.addEventListener("change", () => {
    units = new Units(radio.value);
    changed();
  });
}
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== drawnWidth) draw();
  drawnWidth = innerWidth;
});
loadCases().finally(changed);
