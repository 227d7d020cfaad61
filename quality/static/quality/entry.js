// Readings by keyboard, gauge or paste, in any form[data-readings].
"use strict";

const readingFields = (form) => [...form.querySelectorAll(".readings input")];

function focusReading(field) {
  field?.focus({ preventScroll: true });
  field?.select();
}

function focusFirstReading() {
  const form = document.querySelector("form[data-readings=focus]");
  if (form) focusReading(form.querySelector(".readings [aria-invalid=true]") ?? readingFields(form)[0]);
}

// A comma is a decimal mark, unless the row has decimal points and nothing else between its numbers.
function splitRow(text) {
  const row = text.replace(/[\r\n]+$/, "");
  if (/[\t;\n]/.test(row)) return row.split(/[\t;]|\r?\n/).map((cell) => cell.trim());
  if (/\s/.test(row.trim())) return row.trim().split(/,?\s+/);
  return row.split(".").length > 2 ? row.split(",") : [row];
}

document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input")) return;
  // Neither releasing stock nor confirming a wild reading may happen on a stray Enter.
  if (event.target.closest("[data-no-enter]")) event.preventDefault();
  const form = event.target.closest("form[data-readings]");
  if (!form) return;
  event.preventDefault();
  const fields = readingFields(form);
  const at = fields.indexOf(event.target);
  let after = at + 1;
  if (at >= 0 && !event.target.value.trim()) {
    // Of a part's characteristics, one that is not begun can be passed over.
    const own = readingFields(event.target.closest("[data-optional]") ?? document.createElement("div"));
    if (own[0] !== event.target) return;
    after = at + own.length;
  }
  const tagged = at < 0 && event.target.closest(".tags") && fields.find((field) => !field.value.trim());
  const next = (at >= 0 && fields[after]) || tagged || [...form.querySelectorAll("input:required")].find((f) => !f.value.trim());
  if (next) focusReading(next);
  else form.requestSubmit(form.querySelector("[data-save]"));
});

document.addEventListener("paste", (event) => {
  if (!event.target.matches?.(".readings input")) return;
  const cells = splitRow(event.clipboardData.getData("text"));
  if (cells.length < 2) return;
  event.preventDefault();
  const fields = readingFields(event.target.closest("[data-optional], form"));
  const start = cells.length === fields.length ? 0 : fields.indexOf(event.target);
  if (start + cells.length > fields.length) {
    toast(`That row has ${cells.length} values, and there is room for ${fields.length - start}. Nothing was pasted.`);
    return;
  }
  cells.forEach((cell, at) => { fields[start + at].value = cell; });
  event.target.form.querySelector(".doubt")?.remove();
  (fields.find((field) => !field.value) ?? fields.at(-1)).focus();
});

document.addEventListener("input", ({ target }) => target.closest(".readings") && target.form.querySelector(".doubt")?.remove());
document.addEventListener("htmx:afterSwap", focusFirstReading);
focusFirstReading();
