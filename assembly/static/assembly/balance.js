// Moving an element by hand. The server checks every station once, for the dialog and for dragging alike.
"use strict";

// Pointing at an element lights it in both pictures, with its arrows.
document.addEventListener("mouseover", ({ target }) => {
  const at = target.closest("[data-at]")?.dataset.at;
  for (const lit of document.querySelectorAll(".lit")) lit.classList.remove("lit");
  if (at === undefined) return;
  for (const own of document.querySelectorAll(`[data-at="${at}"], [data-ends~="${at}"]`)) own.classList.add("lit");
});

const board = document.querySelector("#board[data-moves]");
if (board) {
  const dialog = document.getElementById("moves");
  const stations = [...board.querySelectorAll("[data-station]")];
  const rowFor = (station) => dialog.querySelector(`[data-to="${station.dataset.station}"]`);
  let checked = null;

  async function check(element) {
    dialog.replaceChildren();
    await htmx.ajax("GET", board.dataset.moves, { target: dialog, values: { element: element.dataset.element }, swap: "innerHTML settle:0" });
  }

  function mark(dragging) {
    for (const station of stations) {
      const { state = "", load } = (dragging && rowFor(station)?.dataset) || {};
      station.dataset.state = state;
      station.querySelector(".verdict").textContent = { fits: `${load} fits`, over: `${load} over`, refused: "Not here" }[state] ?? "";
    }
  }

  async function choose(event) {
    const element = event.target.closest("[data-element]");
    if (!element || (event.type === "keydown" && !["Enter", " "].includes(event.key))) return;
    event.preventDefault();
    await check(element);
    if (dialog.children.length) dialog.showModal();
  }

  board.addEventListener("click", choose);
  board.addEventListener("keydown", choose);
  board.addEventListener("dragstart", (event) => {
    const element = event.target.closest?.("[data-element]");
    if (!element) return;
    event.dataTransfer.setData("text/plain", element.dataset.element);
    const mine = (checked = check(element));
    mine.then(() => mark(checked === mine));
  });
  board.addEventListener("dragend", () => {
    checked = null;
    mark(false);
  });
  board.addEventListener("dragover", (event) => checked && event.target.closest("[data-station]") && event.preventDefault());
  board.addEventListener("drop", async (event) => {
    event.preventDefault();
    const station = event.target.closest("[data-station]");
    await checked;
    const row = station && rowFor(station);
    if (row?.dataset.state === "refused") toast(row.dataset.refusal);
    else row?.querySelector("button")?.click();
  });
}
