// A spreadsheet, read by the server as the commands read it.

import { BEAM, MAX_BYTES } from "./declared.js";
import { button, byId, capital, fillTable, html, notify, save, symbols } from "./elements.js";
import { CONNECTION } from "./fields.js";
import { Refusal, send } from "./server.js";
import { chance, rounded } from "./units.js";

let file = null;
let asked = 0;
let currentUnits;
let openBeam;

function upload(format) {
  if (file.size > MAX_BYTES) throw new Refusal([{ msg: `The file is larger than ${MAX_BYTES / 2 ** 20} MiB: use the command line.` }]);
  const options = {
    task: byId("table-task").value,
    format,
    units: currentUnits().us ? "us" : "si",
    skip_invalid: byId("skip").checked,
    renames: byId("map").value.split("\n").filter((line) => line.trim()),
    constants: byId("constants").value.split("\n").filter((line) => line.trim()),
    ...Object.fromEntries(["project", "by", "checked", "date"].map((name) => [name, byId(`table-${name}`).value.trim()])),
    research: byId("table-research").checked,
    sheet: byId("workbook-sheet").value.trim() || null,
    decimal: byId("decimal").value || null,
    encoding: byId("encoding").value.trim() || null,
  };
  return send(`_page/table?${new URLSearchParams({ options: JSON.stringify(options) })}`, file, "application/octet-stream");
}

function showRefusal(error) {
  if (!(error instanceof Refusal)) throw error;
  const place = ({ row, column }) => [row && `row ${row}`, column && `column ${column}`].filter(Boolean).join(", ");
  const lines = error.faults.map((fault) => [place(fault), fault.msg].filter(Boolean).join(": "));
  const mapping = lines.some((line) => line.includes("--map")) ? ["On this page, write what follows --map under “Read columns as”."] : [];
  const lacking = lines.some((line) => line.includes("is required")) ? ["A value that all rows share goes under “For every row”, such as t_mm=0.9."] : [];
  notify("table-error", [...lines, ...mapping, ...lacking]);
}

export async function readTable() {
  if (!file) return;
  const question = ++asked;
  byId("table-results").setAttribute("aria-busy", true);
  const started = Date.now();
  const clock = setInterval(() => (byId("table-busy").textContent = `Working on ${file.name}: ${Math.round((Date.now() - started) / 1000)} s`), 1000);
  let answer = null;
  let refusal = null;
  try {
    answer = await (await upload("preview")).json();
  } catch (error) {
    refusal = error;
  }
  clearInterval(clock);
  if (question !== asked) return;
  byId("table-busy").textContent = "";
  byId("table-help").hidden = true;
  byId("table-answer").hidden = !answer;
  notify("table-error", []);
  // The advice to use --map is for a terminal; here the lists below do that.
  notify("table-warnings", (answer?.warnings ?? []).map((warning) => `${capital(warning.replace(/; --map .*$/s, ""))}.`));
  showUnread(answer?.unread ?? []);
  if (answer) showPreview(answer);
  else showRefusal(refusal);
  byId("table-results").setAttribute("aria-busy", false);
}

function showUnread(headers) {
  const inputs = [...CONNECTION, ...(byId("table-task").value === "beam" ? BEAM : [])];
  const choice = (header, place) => {
    const options = inputs.map(({ name, title }) => new Option(`${title.replace(/[{}]/g, "")}: ${name}`, name));
    const select = html("select", { id: `unread-${place}` }, new Option("Not read", ""), options, new Option("Deck's name: deck", "deck"));
    select.addEventListener("change", () => {
      byId("map").value = `${byId("map").value}\n${header.replace(/\s+/g, " ")}=${select.value}`.trim();
      readTable();
    });
    return html("div", { class: "field" }, html("label", { for: select.id }, header), select);
  };
  byId("unread-columns").replaceChildren(...headers.map(choice));
  byId("unread").hidden = !headers.length;
}

function showPreview({ columns, titles, rows, count, beams }) {
  const cell = (value, place) => {
    const column = columns[place];
    const kind = { notes: "long", detailing: "long", name: "name" }[column] ?? (column === "verdict" && value === "fail" ? "bad" : "");
    const text = typeof value === "boolean" ? (value ? "yes" : "no") : typeof value === "number" && !Number.isInteger(value) ? rounded(value, value < 1000 ? 3 : 4) : (value ?? "");
    return html("td", { class: kind }, column.startsWith("prob_") && value !== null ? chance(value) : String(text));
  };
  const opener = (place) => html("td", { class: "actions" }, beams[place] ? button("Open", () => openBeam(beams[place])) : "");
  byId("table-title").textContent = `${count.toLocaleString("en")} row${count === 1 ? "" : "s"} of results`;
  byId("downloads").querySelector("[value=html]").hidden = !["design", "beam"].includes(byId("table-task").value);
  const cells = rows.map((row, place) => [...row.map(cell), ...(beams ? [opener(place)] : [])]);
  fillTable("preview", [...titles.map(symbols), ...(beams ? [html("th", { class: "actions" })] : [])], cells);
  const some = rows.length < count ? `the first ${rows.length} rows and ` : "";
  byId("table-note").textContent = `This shows ${some}the main columns. The download has everything, with the defaults that each row took.`;
  if (beams) byId("table-note").append(" Vibration, fire and fatigue are not checked.");
}

async function download({ target }) {
  if (!target.value) return;
  target.disabled = true;
  try {
    const content = await (await upload(target.value)).blob();
    save(content, `${file.name.replace(/\.\w+$/, "")}-${byId("table-task").value}.${target.value}`);
  } catch (error) {
    showRefusal(error);
  } finally {
    target.disabled = false;
  }
}

function take(chosen) {
  if (!chosen) return;
  if (chosen.name !== file?.name) byId("map").value = "";
  file = chosen;
  byId("file-note").textContent = file.name;
  readTable();
}

export function chooseTableTask(task) {
  if (byId("table-task").value === task) return;
  byId("table-task").value = task;
  readTable();
}

/** `open` shows this task when a file is dropped, `units` gives the units shown, and `showBeam` opens one beam. */
export function setUpTable(open, units, showBeam) {
  currentUnits = units;
  openBeam = showBeam;
  byId("file-note").textContent = "CSV, TSV, xlsx, Parquet or JSON";
  byId("table-form").addEventListener("submit", (event) => event.preventDefault());
  byId("table-form").addEventListener("change", ({ target }) => (target.id === "file" ? take(target.files[0]) : readTable()));
  byId("file").addEventListener("click", ({ target }) => (target.value = "")); // or the same file, mended, would not count as a change
  byId("downloads").addEventListener("click", download);
  for (const name of ["dragover", "dragleave", "drop"]) {
    addEventListener(name, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", name === "dragover");
      if (name !== "drop") return;
      open();
      take(event.dataTransfer.files[0]);
    });
  }
}
