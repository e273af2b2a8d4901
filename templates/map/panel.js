// The filters, the totals, the list and the details. Users' text reaches the page as text nodes alone.

const ROWS_AT_A_TIME = 100;
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

const say = (key, ...values) => data.words[key].replace(/\{(\d)\}/g, (_, at) => values[at]);
const formats = [0, 1, 2].map((digits) =>
  new Intl.NumberFormat("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits }));
const number = (value, decimals = 0) => formats[decimals].format(value);
const sum = (rows, column) => rows.reduce((total, row) => total + row[column], 0);
// Full-width letters and half-width kana match their plain forms.
const folded = (text) => text.normalize("NFKC").toLowerCase();

// Money to an estimate's precision, as Wording.about gives it.
function money(value, figures = 3) {
  const rounded = Number(value.toPrecision(figures));
  const [scale, word] = data.myriads.find(([least]) => rounded >= least) ?? [1, ""];
  const needed = rounded ? figures - 1 - Number((rounded / scale).toExponential().split("e")[1]) : 0;
  const decimals = Math.max(word ? needed : Math.min(needed, data.decimals), 0);
  return `${number(rounded / scale, decimals)}${word}${data.myriads.length ? "" : " "}${data.currency}`;
}

// A cost that is a lower bound has no upper end.
function rangeText({ low, high, basis }) {
  if (high === 0) return "";
  const figures = basis === "rough" ? 2 : 3;
  const ends = high === null ? say("from_upwards", money(low, figures)) : say("from_to", money(low, figures), money(high, figures));
  return say(`range_${basis}`, ends);
}

// The range of a sum, as ranges.rough_sum gives it.
function roughSum(rows) {
  if (rows.length === 1) return rows[0];
  const combined = (deviation) => {
    const each = rows.map((row) => Math.max(deviation(row), 0));
    const [plain, squares] = [1, 2].map((power) => each.reduce((total, one) => total + one ** power, 0));
    return Math.sqrt(data.common_share * plain ** 2 + (1 - data.common_share) * squares);
  };
  const total = sum(rows, "total_cost");
  const high = rows.some((row) => row.high === null) ? null : total + combined((row) => row.high - row.total_cost);
  return { low: Math.max(total - combined((row) => row.total_cost - row.low), 0), high, basis: "rough" };
}

function perCent(share) {
  if (Number.isNaN(share)) return "–";
  if (share > 0 && share < 0.01) return "< 1 %";
  return share > 0.99 && share < 1 ? "> 99 %" : `${number(100 * share)} %`;
}

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children); // a string becomes a text node
  return made;
}

function rowsOf(columns) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, at) => Object.fromEntries(names.map((name) => [name, columns[name][at]])));
}

const buildings = rowsOf(data.buildings).map((row) => ({ ...row, text: folded(`${row.id} ${row.name}`) }));
const states = rowsOf(data.states).map((state) => {
  const building = buildings[state.building];
  const isPlaced = building.latitude !== null;
  const isRound = building.inventory === "generated";
  return { ...state, building, isPlaced, isRound, x: building.longitude, y: yOf(building.latitude) };
});

const map = new MapCanvas(byId("map"), data.symbols, pick);
let shown = [];
let listed = [];

function filter() {
  const chosenCase = byId("case").value;
  const words = folded(byId("search").value).split(/\s+/);
  const wanted = ["use", "era", "inventory"].map((name) => [name, byId(name).value]).filter(([, value]) => value !== "*");
  const ofCase = states.filter((state) => (chosenCase === "" ? state.is_costliest : state.case === +chosenCase));
  const matching = ofCase.filter(({ building }) =>
    wanted.every(([name, value]) => building[name] === value) && words.every((word) => building.text.includes(word)));
  const ratings = new Set();
  for (const rating of Object.keys(data.symbols)) {
    byId(`count-${rating}`).textContent = number(matching.filter((state) => state.rating === rating).length);
    if (byId(`rating-${rating}`).checked) ratings.add(rating);
  }
  shown = matching.filter((state) => ratings.has(state.rating));
  map.show(shown.filter((state) => state.isPlaced));
  showTotals(buildings.length - ofCase.length, shown.length === ofCase.length ? data.ranges[chosenCase] : [rangeText(roughSum(shown))]);
  pick([]);
}

function showTotals(notInCase, range) {
  const total = sum(shown, "total_cost");
  const screening = shown.filter((state) => state.isRound);
  const [screeningCost, lowerBounds] = [sum(screening, "total_cost"), sum(shown, "lower_bound")];
  const unplaced = shown.length - map.marks.length;
  const lines = [
    ...range,
    `${say("map_shown", number(shown.length), number(buildings.length), number(unplaced))} · ${say("map_heavy", number(sum(shown, "heavy_share"), 1))}`,
    screening.length && say("screening_share", number(screening.length), money(screeningCost), perCent(screeningCost / total)),
    notInCase && say("map_not_in_case", number(notInCase)),
    lowerBounds && say("lower_bounds", number(lowerBounds)),
  ];
  byId("total").textContent = money(total);
  byId("total-lines").replaceChildren(...lines.filter(Boolean).map((line) => element("div", "", line)));
}

// The list holds the buildings that were clicked, or else all that are shown.
function pick(picked) {
  listed = picked.length ? picked : shown;
  byId("list-title").textContent = say(picked.length ? "map_here" : "map_list", number(listed.length));
  byId("back").hidden = !picked.length;
  byId("list").replaceChildren();
  byId("scroll").scrollTop = 0;
  const first = extendList();
  choose(picked[0], first);
}

// Returns the first new button.
function extendList() {
  const from = byId("list").children.length;
  const rows = listed.slice(from, from + ROWS_AT_A_TIME).map((state) => element("li", "", listButton(state)));
  byId("list").append(...rows);
  byId("more").hidden = from + rows.length === listed.length;
  return rows[0]?.firstChild;
}

function tagsOf({ building, isRound, isPlaced }) {
  const tags = [isRound && "screening", building.inspected && "inspected", !isPlaced && "no_coordinates"];
  return tags.filter(Boolean).map((key) => say(key));
}

function listButton(state) {
  const { building } = state;
  const mark = element("span", `mark ${building.inventory}`);
  mark.style.background = data.symbols[state.rating].colour;
  const facts = [...(building.name === building.id ? [] : [building.id]), say(state.rating), ...tagsOf(state)];
  const name = element("span", "name", building.name, element("span", "small", facts.join(" · ")));
  const button = element("button", "", mark, name, element("span", "cost", money(state.total_cost)));
  button.addEventListener("click", () => choose(state, button));
  return button;
}

function choose(state, button) {
  byId("list").querySelector("[aria-current]")?.removeAttribute("aria-current");
  byId("detail").hidden = !state;
  map.choose(state?.isPlaced ? state : null);
  if (!state) return;
  button.setAttribute("aria-current", "true");
  const cautions = [tagsOf(state).join(" · "), state.lower_bound && say("lower_bound")].filter(Boolean);
  byId("detail").replaceChildren(
    element("h3", "", state.building.name),
    ...cautions.map((text) => element("p", "caution", text)),
    element("dl", "", ...details(state).flatMap(([label, text]) => [element("dt", "", label), element("dd", "", text)])),
  );
  button.scrollIntoView({ block: "nearest" });
}

function details(state) {
  const { building } = state;
  const isGroup = state.scenarios > 1;
  const year = [building.year, building.retrofitted && say("retrofitted")].filter(Boolean).join(" · ");
  const rows = [
    [isGroup ? say("map_mean", state.scenarios) : say("total_with_tax"), money(state.total_cost)],
    ["", rangeText(state)],
    [say("rating"), `${say(state.rating)} · ${say(`verdict_${state.verdict}`)}`],
    [say("visible_damage"), state.visible_damage && say(`visible_${state.visible_damage}`)],
    [say("heavy_share"), isGroup && perCent(state.heavy_share)],
    [say("replaced"), isGroup && perCent(state.replace_share)],
    [say("capacity"), state.residual_capacity_pct !== null && `${state.residual_capacity_pct} %`],
    [say("intensity"), state.intensity && `${state.intensity} · PGV ${state.pgv_cms ?? "–"} cm/s`],
    [say("case"), data.cases[state.case]],
    [say("building"), `${building.id} · ${say(`use_${building.use}`)}`],
    [say("year"), year],
    [say("floor_area"), building.floor_area_m2 !== null && number(building.floor_area_m2)],
  ];
  return rows.filter(([, text]) => text);
}

byId("filters").addEventListener("input", (event) => event.target === byId("search") && filter());
byId("filters").addEventListener("change", (event) => event.target !== byId("search") && filter());
byId("zoom-in").addEventListener("click", () => map.zoom(2));
byId("zoom-out").addEventListener("click", () => map.zoom(0.5));
byId("fit").addEventListener("click", () => map.fit());
byId("more").addEventListener("click", () => extendList().focus());
byId("back").addEventListener("click", () => {
  pick([]);
  byId("list").querySelector("button").focus();
});
byId("list").addEventListener("keydown", (event) => {
  const side = { ArrowDown: "nextSibling", ArrowUp: "previousSibling" }[event.key];
  const button = side && event.target.parentNode[side]?.firstChild;
  if (!button) return;
  event.preventDefault();
  button.focus();
  button.click();
});

filter();
map.fit();
