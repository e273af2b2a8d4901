"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const storageKey = JSON.stringify(["crackcost", data.study, data.scenario, data.event]);
const TALLIES = data.classes.map((_, level) => `members_class_${level}`);
const WHOLE = /^\d+$/;
const DECIMAL = /^(\d+\.?\d*|\.\d+)$/;
const NUMBERS = ["flexural_width_mm", "shear_width_mm", "spalled_area_m2", "width_mm", "length_m"];
const byId = id => document.getElementById(id);
const say = (key, ...values) => data.words[key].replace(/\{(\d)\}/g, (_, at) => values[at]);
const plain = text => (text ?? "").normalize("NFKC").trim();
const keyOf = (building, row) => JSON.stringify([building.id, row.member, row.direction]);

// By row: { cells, cracks }. Storage is read anew before each change, so that two tabs do not undo each other.
let entries = {};
let isKept = true;

function load() {
  try {
    if (isKept) entries = JSON.parse(localStorage.getItem(storageKey)) ?? {};
  } catch {
    isKept = false;
  }
}

function store() {
  try {
    localStorage.setItem(storageKey, JSON.stringify(entries));
  } catch {
    isKept = false;
  }
  showStatus(say(isKept ? "form_kept" : "form_not_kept"), !isKept);
  byId("survey").textContent = say("form_save_survey", rowsOf("survey").length);
  byId("crack_log").textContent = say("form_save_cracks", rowsOf("crack_log").length);
  for (const table of ["survey", "crack_log"]) byId(table).disabled = !rowsOf(table).length;
}

function change(key, edit) {
  load();
  edit((entries[key] ??= { cells: {}, cracks: [] }));
  store();
}

function showStatus(text, isWrong) {
  byId("status").textContent = text;
  byId("status").classList.toggle("wrong", isWrong);
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function isWrong(column, text) {
  const pattern = TALLIES.includes(column) ? WHOLE : NUMBERS.includes(column) ? DECIMAL : null;
  return Boolean(pattern && plain(text) && !pattern.test(plain(text)));
}

function field(column, label, cells, onInput) {
  const inputMode = TALLIES.includes(column) ? "numeric" : NUMBERS.includes(column) ? "decimal" : "text";
  const input = element("input", { name: column, value: cells[column] ?? "", inputMode, autocomplete: "off" });
  const check = () => input.setAttribute("aria-invalid", isWrong(column, input.value));
  input.addEventListener("input", () => {
    check();
    onInput(column, input.value);
  });
  check();
  return element("label", {}, label, input);
}

function crackRows(key, list) {
  const labels = { width_mm: "form_width", length_m: "form_length", place: "form_place", photo: "form_photo" };
  const rows = (entries[key]?.cracks ?? []).map((cells, at) => {
    const onInput = (column, text) => change(key, entry => ((entry.cracks[at] ??= {})[column] = text));
    const remove = element("button", { type: "button", className: "plain", ariaLabel: say("form_remove_crack") }, "×");
    remove.addEventListener("click", () => {
      change(key, entry => entry.cracks.splice(at, 1));
      crackRows(key, list);
    });
    const fields = Object.entries(labels).map(([column, label]) => field(column, say(label), cells, onInput));
    return element("div", { className: "fields crack" }, ...fields, remove);
  });
  list.replaceChildren(...rows);
}

function card(building, row) {
  const key = keyOf(building, row);
  const counted = element("p", { className: "small" });
  const count = () => {
    const sum = TALLIES.reduce((total, column) => total + (Number(plain(entries[key]?.cells[column])) || 0), 0);
    const isBeyond = sum > Number(row.total_count);
    counted.textContent = `${say("form_by_class")}: ${say(isBeyond ? "form_too_many" : "form_counted", sum, row.total_count)}`;
    counted.classList.toggle("wrong", isBeyond);
  };
  const onInput = (column, text) => {
    change(key, entry => (entry.cells[column] = text));
    count();
  };
  const fields = (className, labels) =>
    element("div", { className }, ...labels.map(([column, label]) => field(column, label, entries[key]?.cells ?? {}, onInput)));
  const cracks = element("div");
  const add = element("button", { type: "button", className: "plain add" }, say("form_add_crack"));
  add.addEventListener("click", () => {
    change(key, entry => entry.cracks.push({}));
    crackRows(key, cracks);
    cracks.lastChild.querySelector("input").focus();
  });
  count();
  crackRows(key, cracks);
  return element(
    "section",
    {},
    element("h3", {}, `${row.member}, ${say("form_direction", row.direction)}`),
    element("p", {}, row.description),
    counted,
    fields("fields classes", TALLIES.map((column, level) => [column, data.classes[level]])),
    fields("fields", [
      ["flexural_width_mm", say("form_flexural")],
      ["shear_width_mm", say("form_shear")],
      ["spalled_area_m2", say("form_spalled")],
      ["place", say("form_place")],
      ["photo", say("form_photo")],
      ["note", say("form_note")],
    ]),
    cracks,
    add,
  );
}

function showBuilding() {
  const building = data.buildings[byId("building").selectedIndex];
  const parts = building.rows.flatMap((row, at) => {
    const isNewStorey = row.storey !== building.rows[at - 1]?.storey;
    return isNewStorey ? [element("h2", {}, row.storey_label), card(building, row)] : [card(building, row)];
  });
  byId("rows").replaceChildren(...parts);
}

function rowsOf(table) {
  const isFilled = cells => Object.values(cells).some(plain);
  return data.buildings.flatMap(building =>
    building.rows.flatMap(row => {
      const entry = entries[keyOf(building, row)] ?? { cells: {}, cracks: [] };
      const keys = { ...row, building: building.id, scenario: data.scenario, event: data.event };
      // A crack, and a spalled area, are those of one member.
      const typed = table === "survey" ? [entry.cells] : entry.cracks;
      const count = cells => (table === "crack_log" || plain(cells.spalled_area_m2) ? "1" : "");
      return typed.filter(isFilled).map(cells => ({ ...keys, ...cells, count: count(cells) }));
    }),
  );
}

function csvCell(text = "") {
  // The apostrophe keeps a spreadsheet from running the text, and crackcost reads past it.
  return `"${(/^[=+\-@\t\r]/.test(text) ? `'${text}` : text).replaceAll('"', '""')}"`;
}

function save(table) {
  load();
  const rows = rowsOf(table);
  const columns = data.headers[table];
  const lines = [columns.map(([, header]) => header), ...rows.map(row => columns.map(([column]) => row[column]))];
  const text = `\ufeff${lines.map(line => line.map(csvCell).join(",")).join("\r\n")}\r\n`;
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  element("a", { href, download: data.files[table] }).click();
  const needed = table === "crack_log" ? ["width_mm", "length_m"] : [];
  const faults = rows.flatMap(row =>
    columns.filter(([column]) => isWrong(column, row[column]) || (needed.includes(column) && !plain(row[column]))),
  ).length;
  showStatus(say(faults ? "form_saved_with_faults" : "form_saved", data.files[table], faults), faults > 0);
}

byId("building").append(...data.buildings.map(building => element("option", {}, building.label)));
byId("building").addEventListener("change", showBuilding);
for (const table of ["survey", "crack_log"]) byId(table).addEventListener("click", () => save(table));
byId("clear").addEventListener("click", () => {
  if (!confirm(say("form_clear_sure"))) return;
  entries = {};
  store();
  showBuilding();
});
load();
store();
showBuilding();
