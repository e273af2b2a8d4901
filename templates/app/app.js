"use strict";
// Dropping files, following a run, and downloading. Users' text reaches the page as text nodes alone.

const LOOK_EVERY_MS = 400;
const byId = (id) => document.getElementById(id);

function complain(...texts) {
  const lines = texts.map((textContent) => Object.assign(document.createElement("p"), { className: "problem", textContent }));
  byId("problems").replaceChildren(...lines);
  if (lines.length) byId("problems").scrollIntoView({ block: "nearest" });
}

// Returns what makes it as it was.
function showWorking(element) {
  const label = element.textContent;
  Object.assign(element, { textContent: document.body.dataset.working, disabled: true });
  return () => Object.assign(element, { textContent: label, disabled: false });
}

// Returns the answer if all went well, and otherwise shows why not.
async function post(form, body) {
  complain();
  try {
    const answer = await fetch(form.action, { method: "POST", body });
    if (answer.ok) return answer;
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const problems = [...page.querySelectorAll(".problem")];
    complain(...(problems.length ? problems : [page.body]).map((each) => each.textContent));
  } catch {
    complain(document.body.dataset.lost);
  }
  return null;
}

// Each with its path within what was dropped.
async function filesIn(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((...ends) => entry.file(...ends))]];
  const [reader, files] = [entry.createReader(), []];
  for (let some; (some = await new Promise((...ends) => reader.readEntries(...ends))).length;) {
    for (const child of some) files.push(...await filesIn(child));
  }
  return files;
}

async function send(form, dropped) {
  const { mostBytes, mostFiles, tooLarge } = form.dataset;
  const files = dropped.filter(([path]) => !/\/(\.|results\/|replaced\/)/.test(path));
  if (files.length > +mostFiles || files.reduce((bytes, [, file]) => bytes + file.size, 0) > +mostBytes) return complain(tooLarge);
  const body = new FormData(form);
  body.delete("files");
  for (const [path, file] of files) body.append("files", file, path);
  const done = showWorking(form.querySelector(".lead"));
  const answer = await post(form, body);
  done();
  if (answer) location.assign(answer.url);
}

function listenForFiles(form) {
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("change", ({ target }) => {
    if (!target.files?.length) return;
    send(form, [...target.files].map((file) => [file.webkitRelativePath || file.name, file]));
    target.value = "";
  });
  // Anywhere on the page, since a file that misses would be opened in its place.
  addEventListener("dragover", (event) => {
    event.preventDefault();
    form.classList.add("over");
  });
  addEventListener("dragleave", () => form.classList.remove("over"));
  addEventListener("drop", async (event) => {
    event.preventDefault();
    form.classList.remove("over");
    const items = [...event.dataTransfer.items].filter(({ kind }) => kind === "file");
    const found = items.map((item) => [item.webkitGetAsEntry(), item.getAsFile()]);
    const files = await Promise.all(found.map(([entry, file]) => (entry ? filesIn(entry) : [[file.name, file]])));
    if (items.length) send(form, files.flat());
  });
}

async function download(event) {
  event.preventDefault();
  const form = event.target;
  const done = showWorking(form.querySelector("button"));
  const answer = await post(form, new FormData(form));
  if (answer) {
    const header = answer.headers.get("Content-Disposition") ?? "";
    const [encoded, plain] = [/filename\*=UTF-8''([^;]+)/, /filename="?([^";]+)/].map((pattern) => pattern.exec(header)?.[1]);
    const href = URL.createObjectURL(await answer.blob());
    Object.assign(document.createElement("a"), { href, download: encoded ? decodeURIComponent(encoded) : plain }).click();
  }
  done();
}

async function follow(address) {
  try {
    const { next, text, done, total } = await (await fetch(address)).json();
    if (next) return location.replace(next);
    complain();
    byId("stage").textContent = text;
    if (total) Object.assign(byId("progress"), { max: total, value: done });
    else byId("progress").removeAttribute("value");
  } catch {
    complain(document.body.dataset.lost);
  }
  setTimeout(follow, LOOK_EVERY_MS, address);
}

// The cookie has the token now, and a bookmark or a picture of the screen should not.
const address = new URL(location);
address.searchParams.delete("token");
history.replaceState(null, "", address);

document.querySelectorAll(".drop").forEach(listenForFiles);
for (const form of document.querySelectorAll("[data-download]")) form.addEventListener("submit", download);
for (const form of document.querySelectorAll("[data-at-once]")) form.addEventListener("change", () => form.submit());
for (const form of document.querySelectorAll("[data-slow]")) {
  form.addEventListener("submit", () => addEventListener("pageshow", showWorking(form.querySelector("button")), { once: true }));
}
document.querySelector("nav [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
if (byId("running")) follow(byId("running").dataset.status);
