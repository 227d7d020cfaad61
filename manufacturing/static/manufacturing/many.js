// The grid of many items. A change is a list of [item-location, week, quantity], saved in turn, all or none.
"use strict";

const editor = document.getElementById("editor");
const stacks = { undo: [], redo: [] };
const unsaved = new Map();
let queue = Promise.resolve();

const rows = () => [...editor.querySelectorAll("tr[data-where]")];
const inputsOf = (row) => [...row.querySelectorAll("input")];
const idOf = ([where, week]) => `due-${where}-${week}`;
const cellOf = (input, text) => [input.closest("tr").dataset.where, input.dataset.week, plainNumber(text)];

function plainNumber(text) {
  const bare = text.replace(/\s/g, "");
  return /^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(bare) ? bare.replaceAll(",", "") : bare;
}

function redraw(html) {
  const { id, selectionStart, selectionEnd, value, defaultValue } = document.activeElement;
  const { scrollLeft, scrollTop } = document.getElementById("weeks");
  redraw.busy = true;
  editor.innerHTML = html;
  redraw.busy = false;
  document.getElementById("weeks")?.scrollTo(scrollLeft, scrollTop);
  for (const [cell, typed] of unsaved) Object.assign(document.getElementById(cell) ?? {}, { value: typed });
  const again = id.startsWith("due-") && document.getElementById(id);
  if (!again) return;
  again.focus({ preventScroll: true });
  if (value === defaultValue || redraw.saved.has(`${id}=${plainNumber(value)}`)) return again.select();
  again.value = value;
  again.setSelectionRange(selectionStart, selectionEnd);
}

// Gives the change that undoes this one, or nothing if it was refused.
async function save(change) {
  const versions = new Map(rows().map(({ dataset }) => [dataset.where, dataset.version]));
  const cells = change.map(([where, week, quantity]) => [where, week, versions.get(`${where}`), quantity].join("\t"));
  const headers = { ...JSON.parse(document.body.getAttribute("hx-headers")), "HX-Request": "true" };
  const body = new URLSearchParams({ cells: cells.join("\n"), reason: document.getElementById("reason")?.value ?? "" });
  const answer = await fetch(editor.dataset.url, { method: "POST", headers, body });
  if (answer.redirected) return toast("You are signed out. Sign in again in another tab, then reload this page.");
  if (!answer.ok) {
    for (const cell of change) if (unsaved.has(idOf(cell))) document.getElementById(idOf(cell)).ariaInvalid = "true";
    return toast(answer.status < 500 ? await answer.text() : "The server could not save that.");
  }
  for (const cell of change) if (unsaved.get(idOf(cell)) === cell[2]) unsaved.delete(idOf(cell));
  redraw.saved = new Set(change.map((cell) => `${idOf(cell)}=${cell[2]}`));
  redraw(await answer.text());
  return JSON.parse(document.getElementById("weeks").dataset.undo);
}

function inTurn(work) {
  queue = queue.then(work).catch(() => toast("The server cannot be reached. Try again.")).then(() => {
    for (const name in stacks) document.getElementById(name).disabled = !stacks[name].length;
  });
}

function edit(change) {
  inTurn(async () => {
    const undo = await save(change);
    if (undo) Object.assign(stacks, { undo: [...stacks.undo, undo], redo: [] });
  });
}

function step(from, to) {
  inTurn(async () => {
    const back = stacks[from].length && (await save(stacks[from].at(-1)));
    if (back) stacks[from].pop() && stacks[to].push(back);
  });
}

function commit(input, again) {
  const cell = cellOf(input, input.value);
  if (cell[2] === (unsaved.get(input.id) ?? input.defaultValue) && !(again && input.ariaInvalid)) return;
  unsaved.set(input.id, cell[2]);
  edit([cell]);
}

// Lines that begin with a SKU go to that item, and others down from the cell. Figures go from its week on.
function pasted(input, lines) {
  const all = rows();
  const top = all.indexOf(input.closest("tr"));
  const left = inputsOf(all[top]).indexOf(input);
  const named = (sku) => all.filter((row) => row.dataset.sku.toLowerCase() === sku.trim().toLowerCase());
  const bySku = lines.some(([first]) => /\p{L}/u.test(first)) || lines.every((line) => line.length > 1 && named(line[0]).length);
  return lines.flatMap((line, at) => {
    const found = bySku ? named(line[0]) : all.slice(top + at, top + at + 1);
    if (bySku && found.length !== 1) throw new Error(`"${line[0]}" is ${found.length ? "at several locations. Choose one" : "not an item on this page"}.`);
    const [figures, inputs] = [line.slice(+bySku), found.length ? inputsOf(found[0]).slice(left) : []];
    if (figures.length > inputs.length) throw new Error("The block reaches beyond the grid. Show more weeks, or start further up.");
    return figures.map((text, week) => cellOf(inputs[week], text));
  });
}

editor.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  if (!event.target.dataset.week || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  try {
    edit(pasted(event.target, text.split(/\r?\n/).map((line) => line.split("\t"))));
  } catch (error) {
    toast(`${error.message} Nothing was pasted.`);
  }
});
editor.addEventListener("focusout", ({ target }) => { if (target.dataset.week && !redraw.busy) commit(target); });
editor.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (!target.dataset.week) return;
  if (key === "Escape") {
    unsaved.delete(target.id);
    Object.assign(target, { value: target.defaultValue, ariaInvalid: null });
  }
  const move = { Enter: [0, 1], ArrowDown: [1, 0], ArrowUp: [-1, 0] }[key];
  if (!move) return;
  event.preventDefault();
  commit(target, key === "Enter");
  const row = rows()[rows().indexOf(target.closest("tr")) + move[0]];
  const next = row && inputsOf(row)[inputsOf(target.closest("tr")).indexOf(target) + move[1]];
  next?.focus();
  next?.select();
});
document.addEventListener("keydown", (event) => {
  const { key, target, shiftKey } = event;
  const typing = target.matches("input") && !(target.dataset.week && target.value === target.defaultValue);
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key.toLowerCase()) || typing || !document.getElementById("undo")) return;
  event.preventDefault();
  if (key.toLowerCase() === "y" || shiftKey) step("redo", "undo");
  else step("undo", "redo");
});
document.getElementById("undo")?.addEventListener("click", () => step("undo", "redo"));
document.getElementById("redo")?.addEventListener("click", () => step("redo", "undo"));
