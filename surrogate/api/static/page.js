// The page's state, and what changes it: an edit, a published test, the task, the units.
//
// A task is a module with `ask`, which fetches its answer, and `show`, which draws it and returns a summary and warnings.

import * as beam from "./beam.js";
import { drawSection } from "./charts.js";
import * as compare from "./compare.js";
import { DECKS } from "./declared.js";
import * as design from "./design.js";
import { byId, html, notify, save, write } from "./elements.js";
import { CONNECTION, edited, FIELDS, fromLink, inUse, request, withConnection, withDeck, withSlab } from "./fields.js";
import { buildForm, showDefaults, showFaults, showValues, valueOf } from "./form.js";
import * as layouts from "./layouts.js";
import * as predict from "./prediction.js";
import { post, Refusal } from "./server.js";
import { chooseTableTask, readTable, setUpTable } from "./table.js";
import { Units } from "./units.js";

const TASKS = { predict, design, layouts, beam, compare, table: null, floor: null };
const FILE_TASKS = ["table", "floor"]; // a floor is the Beam tab's schedule
const TYPING_PAUSE_MS = 150;
const query = new URLSearchParams(location.search);
let task = Object.hasOwn(TASKS, query.get("task")) ? query.get("task") : "predict";
let values = fromLink(query);
let kept = compare.keptInLink(query);
let units = new Units(query.get("units"));
let cases = [];
let test = null; // the published test whose inputs these are
let shown = null; // the task's answer and its question, unless the server refused
let asked = 0; // an answer to any but the latest question is dropped
let timer;

const connectionOf = (inputs, forTask = "predict") => inUse(withSlab(inputs), forTask, CONNECTION);
const signature = (inputs) => JSON.stringify(connectionOf(inputs));
const nameOf = ({ study, specimen }) => `${study}, ${specimen ?? ""}`;

// What a button among the results can do.
const actions = {
  pick(chosen) {
    pick(chosen);
    byId("results").focus(); // the button is about to be replaced
  },
  use(inputs) {
    values = { ...values, ...inputs };
    open("predict");
  },
  beam(inputs) {
    values = withSlab(inputs);
    open("beam");
  },
  keep(inputs = {}) {
    const { level, ...connection } = inUse({ ...values, ...inputs }, "compare");
    if (kept.length < compare.MOST) kept = [...kept, connection];
    open("compare");
  },
  drop(place) {
    kept = kept.filter((_, other) => other !== place);
    changed();
  },
  load(place) {
    values = withConnection(values, kept[place]);
    changed();
  },
};

function link() {
  const state = {
    ...(task !== "predict" && { task }),
    ...connectionOf(values),
    ...inUse(values, task),
    ...(units.us && { units: "us" }),
    ...(test && { test: nameOf(test) }),
    ...(kept.length && { compare: JSON.stringify(kept) }),
  };
  return new URL(`?${new URLSearchParams(state)}`, location.href).href;
}

function open(chosen) {
  if (chosen !== task) shown = null;
  task = chosen;
  byId("answer").hidden = !shown;
  byId("single").hidden = FILE_TASKS.includes(task);
  byId("many").hidden = !FILE_TASKS.includes(task);
  for (const radio of document.getElementsByName("task")) radio.checked = radio.value === (task === "floor" ? "beam" : task);
  for (const radio of document.getElementsByName("beams")) radio.checked = radio.value === task;
  if (task === "floor") chooseTableTask("beam");
  for (const part of byId("inputs").querySelectorAll("details")) {
    part.open ||= FIELDS.some(({ name }) => values[name] !== undefined && part.contains(byId(name)));
  }
  for (const part of document.querySelectorAll("[data-task]")) part.hidden = !part.dataset.task.split(" ").includes(task);
  changed();
}

function changed(typing = null) {
  if (test && signature(test.inputs) !== signature(values)) test = null;
  byId("case").value = test ? cases.findIndex((known) => nameOf(known) === nameOf(test)) : "";
  const deck = DECKS.findIndex(({ inputs }) => Object.entries(inputs).every(([name, value]) => values[name] === value));
  byId("deck").value = deck < 0 ? "" : deck;
  showValues(values, task, units, typing);
  compare.showKept(kept, actions);
  byId("results").setAttribute("aria-busy", true);
  byId("csv").disabled = true;
  clearTimeout(timer);
  timer = setTimeout(ask, typing?.type === "text" ? TYPING_PAUSE_MS : 0, ++asked);
}

async function ask(turn) {
  const question = { ...request(values, task), kept, test, units, actions };
  const answers = await Promise.allSettled([
    post("_page/connection", { connections: [connectionOf(values, task)], us_units: units.us }),
    TASKS[task]?.ask(question),
  ]);
  if (turn !== asked) return;
  const failures = answers.map(({ reason }) => reason).filter(Boolean);
  for (const failure of failures) if (!(failure instanceof Refusal)) throw failure;
  const [drawn, answer] = [answers[0].value?.[0], answers[1].value];
  const lines = showFaults(failures[0]?.faults ?? [], units);
  notify("error", lines);
  showConnection(drawn);
  const stands = answer && (drawn || task === "compare");
  shown = stands ? { answer, question: { ...question, design: drawn?.design } } : null;
  byId("answer").inert = byId("csv").disabled = !shown;
  if (shown || !failures.length) byId("answer").hidden = !shown;
  byId("summary").textContent = lines.length && !FILE_TASKS.includes(task) ? `No result. ${byId("error").firstChild.textContent}` : "";
  draw();
  history.replaceState(null, "", link());
  byId("results").setAttribute("aria-busy", false);
}

function showConnection(drawn) {
  byId("drawings").inert = !drawn;
  if (!drawn) {
    byId("add").disabled = true;
    return;
  }
  showDefaults(values, drawn.design, task, units);
  ["drawing", "across"].forEach((id, place) => {
    drawSection(byId(id), drawn.drawings[place]);
    byId(`${id}-note`).textContent = drawn.drawings[place].caption;
  });
}

function draw() {
  if (!shown) return;
  const { summary, warnings } = TASKS[task].show(shown.answer, shown.question);
  write("summary", summary + (warnings.length ? ". See the notes" : ""));
  notify("warnings", warnings);
}

function pick(chosen) {
  test = chosen;
  if (test) values = withConnection(values, test.inputs);
  changed();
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
  if (target.id !== "deck") values = edited(values, target.id, valueOf(target, units));
  else if (target.value) values = withDeck(values, DECKS[target.value]);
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

buildForm(byId("inputs"));
byId("deck").append(...DECKS.map(({ name }, place) => new Option(name, place)));
showValues(values, task, units);
setUpTable(() => open(["beam", "floor"].includes(task) ? "floor" : "table"), () => units, actions.beam);
byId("inputs").addEventListener("input", onEdit);
byId("inputs").addEventListener("change", () => showValues(values, task, units)); // 3/4 then shows how it was read
byId("inputs").addEventListener("submit", (event) => event.preventDefault());
byId("copy").addEventListener("click", copyLink);
byId("print").addEventListener("click", () => print());
byId("add").addEventListener("click", () => actions.keep());
byId("csv").addEventListener("click", () => save(new Blob([predict.curveCsv(shown.answer, units)], { type: "text/csv" }), "load-slip.csv"));
for (const radio of document.querySelectorAll("[name=task], [name=beams]")) radio.addEventListener("change", () => open(radio.value));
for (const radio of document.getElementsByName("units")) {
  radio.checked = (radio.value === "us") === units.us;
  radio.addEventListener("change", () => {
    units = new Units(radio.value);
    changed();
    readTable();
  });
}
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== drawnWidth) draw();
  drawnWidth = innerWidth;
});
let opened = [];
addEventListener("beforeprint", () => {
  opened = [...byId("inputs").querySelectorAll("details:last-child:not([open])")];
  for (const part of opened) part.open = true;
});
addEventListener("afterprint", () => opened.forEach((part) => (part.open = false)));
loadCases().finally(() => open(task));
