// Saves each edited week in turn and redraws the grid, without disturbing the cell that is being typed in.
"use strict";

const editor = document.getElementById("editor");
const unsaved = new Map();
let queue = Promise.resolve();

function redraw(html) {
  const { id, selectionStart, selectionEnd, value, defaultValue } = document.activeElement;
  const scrolled = document.getElementById("weeks").scrollLeft;
  redraw.busy = true;
  editor.innerHTML = html;
  redraw.busy = false;
  htmx.process(editor);
  document.getElementById("weeks").scrollLeft = scrolled;
  for (const [cell, typed] of unsaved) document.getElementById(cell).value = typed;
  const again = id.startsWith("due-") && document.getElementById(id);
  if (!again) return;
  again.focus();
  if (value === defaultValue) return again.select();
  again.value = value;
  again.setSelectionRange(selectionStart, selectionEnd);
}

async function save(id, week, quantity) {
  const version = document.getElementById("version").value;
  const reason = document.getElementById("reason")?.value ?? "";
  const headers = { ...JSON.parse(document.body.getAttribute("hx-headers")), "HX-Request": "true" };
  const answer = await fetch(editor.dataset.url, { method: "POST", headers, body: new URLSearchParams({ week, quantity, version, reason }) });
  if (answer.redirected) return toast("You are signed out. Sign in again in another tab, then reload this page.");
  if (!answer.ok) {
    document.getElementById(id).ariaInvalid = "true";
    return toast(answer.status < 500 ? await answer.text() : "The server could not save that.");
  }
  if (unsaved.get(id) === quantity) unsaved.delete(id);
  redraw(await answer.text());
}

function commit(input, again) {
  const sent = unsaved.get(input.id);
  if (input.value === (sent ?? input.defaultValue) && !(again && input.ariaInvalid)) return;
  const { id, value, dataset } = input;
  unsaved.set(id, value);
  queue = queue.then(() => save(id, dataset.week, value)).catch(() => toast("The server cannot be reached. Try again."));
}

editor.addEventListener("focusout", ({ target }) => { if (target.dataset.week && !redraw.busy) commit(target); });
editor.addEventListener("keydown", ({ key, target }) => {
  if (key !== "Enter" || !target.dataset.week) return;
  commit(target, true);
  const next = target.closest("td").nextElementSibling?.querySelector("input");
  next?.focus();
  next?.select();
});
