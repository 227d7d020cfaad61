// Behaviour that any page can ask for with a data attribute. Pages hold no inline script.
"use strict";

function toast(text, tone = "error") {
  const toasts = document.getElementById("toasts");
  const note = Object.assign(document.createElement("div"), { className: `notice ${tone}`, textContent: text });
  note.addEventListener("click", () => note.remove());
  toasts.replaceChildren(note);
  // As a popover it shows above an open dialog.
  toasts.popover = "manual";
  toasts.hidePopover();
  toasts.showPopover();
  if (tone === "success") setTimeout(() => note.remove(), 4000);
}

document.addEventListener("htmx:responseError", ({ detail: { xhr } }) => {
  const plain = (xhr.getResponseHeader("Content-Type") || "").startsWith("text/plain");
  toast(plain ? xhr.responseText : `The server answered ${xhr.status}. Nothing was saved.`);
});
document.addEventListener("htmx:sendError", () => toast("The server cannot be reached. Try again."));
document.addEventListener("htmx:beforeSwap", (event) => {
  if (new URL(event.detail.xhr.responseURL).pathname === "/login/") {
    event.preventDefault();
    toast("You are signed out. Sign in again in another tab, then reload this page.");
  }
});

// A save that has had no answer for two seconds says what it is waiting for.
const whySavesWait = document.currentScript.dataset.waiting;
function explainWait(answered) {
  setTimeout(async () => {
    if (answered()) return;
    const answer = await fetch(whySavesWait);
    const why = await answer.text();
    if (answer.ok && !answer.redirected && why && !answered()) toast(why, "warning");
  }, 2000);
}
document.addEventListener("htmx:beforeSend", ({ detail: { xhr, requestConfig } }) => {
  if (requestConfig.verb === "get") return;
  explainWait(() => xhr.readyState === xhr.DONE || xhr.readyState === xhr.UNSENT);
  xhr.addEventListener("loadend", () => document.querySelector("#toasts .warning")?.remove());
});
window.addEventListener("submit", (event) => {
  if (!event.defaultPrevented && event.target.method === "post") explainWait(() => false);
});
document.addEventListener("toast", (event) => toast(event.detail.value, "success"));

document.addEventListener("click", (event) => {
  const { target } = event;
  const control = target.closest("[data-open], [data-close], [data-toggle], [data-print]");
  if (!target.closest("#sidebar, [data-toggle]")) document.getElementById("sidebar")?.classList.remove("shown");
  if (!control) return;
  event.preventDefault();
  const { open, toggle } = control.dataset;
  if (open) document.querySelector(open).showModal();
  else if (toggle) document.querySelector(toggle).classList.toggle("shown");
  else if ("print" in control.dataset) window.print();
  else control.closest("dialog").close();
});

// What is loaded into a dialog with [data-show] opens it. There a button's [data-key] presses it.
document.addEventListener("htmx:afterSwap", ({ target }) => {
  if (target.matches("dialog:not([open])") && target.querySelector("[data-show]")) target.showModal();
});
document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, textarea")) return;
  const buttons = event.target.closest("dialog")?.querySelectorAll("[data-key]") ?? [];
  [...buttons].find((button) => button.dataset.key === event.key.toLowerCase())?.click();
});

document.addEventListener("change", ({ target }) => {
  target.closest("form[data-autosubmit]")?.requestSubmit();
  if ("submit" in target.dataset) target.form.requestSubmit();
  if (target.dataset.checkAll) {
    for (const box of target.closest(target.dataset.checkAll).querySelectorAll("input[type=checkbox]:enabled")) {
      box.checked = target.checked;
    }
  }
});

// In a [data-keys] table, up, down and Enter move within a column of inputs.
document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (key === "/" && !target.closest("input, textarea, select")) {
    event.preventDefault();
    document.getElementById("search")?.focus();
  }
  const step = { ArrowDown: 1, Enter: 1, ArrowUp: -1 }[key];
  const table = target.closest("[data-keys]");
  if (!step || !table || !target.matches("input")) return;
  event.preventDefault();
  const column = target.closest("td, th").cellIndex;
  const inputs = [...table.querySelectorAll("td input:enabled:not([type=hidden])")].filter(
    (input) => input.closest("td").cellIndex === column,
  );
  const next = inputs[inputs.indexOf(target) + step];
  if (next) {
    next.focus();
    next.select();
  } else {
    target.blur();
    target.focus();
  }
});
