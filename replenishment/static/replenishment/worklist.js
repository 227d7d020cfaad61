// Keeps the count and value of the ticked lines beside the Approve button.
"use strict";

function showChosen() {
  const label = document.getElementById("chosen");
  if (!label) return;
  const lines = [...document.querySelectorAll("[name=line]:checked")];
  const value = lines.reduce((sum, line) => sum + Number(line.dataset.value), 0);
  const money = value.toLocaleString("en-US", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
  label.textContent = lines.length
    ? `${lines.length} line${lines.length > 1 ? "s" : ""} chosen, ${label.dataset.currency}${money}`
    : "Tick lines, or a whole vendor, to decide them.";
  for (const button of document.querySelectorAll("[data-needs-lines]")) button.disabled = !lines.length;
}

document.addEventListener("change", showChosen);
document.addEventListener("htmx:afterSettle", showChosen);
window.addEventListener("pageshow", showChosen);
showChosen();
