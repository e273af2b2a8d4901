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

// As wording.parts_that_add_up: if need be the larger gives way, so that the two round to the rounded sum.
function partsThatAddUp(first, second) {
  const rounded = (value) => Number(value.toPrecision(3));
  const [total, smaller, own] = [first + second, Math.min(first, second), Math.max(first, second)].map(rounded);
  const larger = rounded(own + smaller) === total ? own : rounded((total - smaller) * (1 - 1e-12));
  return first >= second ? [larger, smaller] : [smaller, larger];
}

// A cost that is a lower bound has no upper end.
function rangeText({ low, high, basis }) {
  if (high === 0) return "";
  const figures = basis === "rough" ? 2 : 3;
  const ends = high === null ? say("from_upwards", money(low, figures)) : say("from_to", money(low, figures), money(high, figures));
  return say(`range_${basis}`, ends);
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
  const cost = state.total_cost + state.nonstructural_cost; // null adds nothing
  return { ...state, cost, building, isPlaced, isRound, text: building.name, x: building.longitude, y: yOf(building.latitude) };
});

const tiles = new Tiles(byId("tiles"), data.layers.tiles, () => map.redraw());
const map = new MapCanvas(byId("map"), new Backdrop(data.layers), tiles, pick);
let shown = [];
let listed = [];

function filter() {
  const chosenCase = byId("case").value;
  const words = folded(byId("search").value).split(/\s+/);
  const wanted = ["use", "era", "inventory"].map((name) => [name, byId(name).value]).filter(([, value]) => value !== "*");
  const ofCase = states.filter((state) => (chosenCase === "" ? state.is_costliest : state.case === +chosenCase));
  const matching = ofCase.filter(({ building }) =>
    wanted.every(([name, value]) => building[name] === value) && words.every((word) => building.text.includes(word)));
  shown = coloured(matching);
  showGround(chosenCase);
  map.show(shown.filter((state) => state.isPlaced));
  const rangeOfPart = shown.length === 1 ? rangeText(shown[0]) : shown.length && say("map_no_range");
  showTotals(buildings.length - ofCase.length, shown.length === ofCase.length ? data.ranges[chosenCase] : [rangeOfPart]);
  pick([]);
}

// Gives each state its colour on the chosen scale. Returns those whose colour is ticked, the worst first.
function coloured(matching) {
  const scale = byId("scale").value;
  for (const { value } of byId("scale").options) byId(`legend-${value}`).hidden = value !== scale;
  return Object.entries(data.scales[scale]).reverse().flatMap(([name, colour]) => {
    const alike = matching.filter((state) => state[scale] === name);
    for (const state of alike) state.colour = colour;
    byId(`count-${scale}-${name}`).textContent = `(${number(alike.length)})`;
    return byId(`${scale}-${name}`).checked ? alike : [];
  });
}

function showGround(chosenCase) {
  const tints = map.backdrop.choose(chosenCase).map(({ label, colour }) => {
    const tint = element("span", "", label);
    tint.style.background = colour;
    return tint;
  });
  byId("tint-list").replaceChildren(...tints);
  byId("tints").hidden = !tints.length;
  tiles.isOn = byId("use-tiles").checked;
  byId("credit").hidden = !tiles.isOn;
}

function showTotals(notInCase, range) {
  const [total, nonstructural] = [sum(shown, "cost"), sum(shown, "nonstructural_cost")];
  const screening = shown.filter((state) => state.isRound);
  const [screeningCost, lowerBounds] = [sum(screening, "cost"), sum(shown, "lower_bound")];
  const unplaced = shown.length - map.marks.length;
  const lines = [
    ...range,
    nonstructural && say("stock_parts", ...partsThatAddUp(sum(shown, "total_cost"), nonstructural).map((part) => money(part))),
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
  mark.style.background = state.colour;
  const damage = state.is_uncertain ? say("map_moderate", perCent(state.moderate_share)) : say(state.rating);
  const facts = [...(building.name === building.id ? [] : [building.id]), damage, ...tagsOf(state)];
  const name = element("span", "name", building.name, element("span", "small", facts.join(" · ")));
  const button = element("button", "", mark, name, element("span", "cost", money(state.cost)));
  button.addEventListener("click", () => choose(state, button));
  return button;
}

function choose(state, button) {
  byId("list").querySelector("[aria-current]")?.removeAttribute("aria-current");
  byId("detail").hidden = !state;
  map.choose(state?.isPlaced ? state : null);
  if (!state) return;
  button.setAttribute("aria-current", "true");
  const cautions = [tagsOf(state).join(" · "), state.lower_bound && say("lower_bound"), state.is_long_shot && say("map_long_shot")].filter(Boolean);
  byId("detail").replaceChildren(
    element("h3", "", state.building.name),
    ...cautions.map((text) => element("p", "caution", text)),
    element("dl", "", ...details(state).flatMap(([label, text]) => [element("dt", "", label), element("dd", "", text)])),
  );
  if (document.body.classList.contains("framed")) {
    const address = `building${location.search}&building=${encodeURIComponent(state.building.id)}`;
    byId("detail").firstChild.after(Object.assign(element("a", "", say("map_open_building")), { href: address, target: "_top" }));
  }
  button.scrollIntoView({ block: "nearest" });
}

function chancesOf(state) {
  return [
    [say("stock_if_standing"), state.if_standing !== null && money(state.if_standing)],
    [say("chance_of_damage"), perCent(state.damage_share)],
    [say("chance_of_moderate"), perCent(state.moderate_share)],
    [say("chance_of_heavy"), perCent(state.heavy_share)],
    [say("chance_of_replacement"), perCent(state.replace_share)],
  ];
}

function outcomeOf(state) {
  return [
    [say("rating"), `${say(state.rating)} · ${say(`verdict_${state.verdict}`)}`],
    [say("visible_damage"), state.visible_damage && say(`visible_${state.visible_damage}`)],
  ];
}

function details(state) {
  const { building } = state;
  const year = [building.year, building.retrofitted && say("retrofitted")].filter(Boolean).join(" · ");
  const rows = [
    [say("stock_sum"), money(state.cost)],
    ["", rangeText(state)],
    [say("stock_structure"), money(state.total_cost)],
    [say("stock_nonstructural"), state.nonstructural_cost === null ? say("unknown") : money(state.nonstructural_cost)],
    ...(state.is_uncertain ? chancesOf(state) : outcomeOf(state)),
    [say(state.is_uncertain ? "mean_capacity" : "capacity"), state.residual_capacity_pct !== null && `${state.residual_capacity_pct} %`],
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
document.fonts.ready.then(() => map.redraw());
