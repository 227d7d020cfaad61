// Shows each textarea[data-grid] as a small sheet. The textarea stays the form's value, as tab-separated text.
"use strict";

const unquote = (cell) => (/^".*"$/.test(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell);
const quote = (cell) => (cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell);
const parse = (text) => text.replace(/[\r\n]+$/, "").split(/\r?\n/).map((line) => line.split("\t").map(unquote));

for (const area of document.querySelectorAll("textarea[data-grid]")) {
  const holder = Object.assign(document.createElement("div"), { className: "sheet" });
  const fixed = Number(area.dataset.grid);
  const name = area.labels[0].textContent;
  let rows = parse(area.value);
  const store = () => { area.value = rows.map((row) => row.map(quote).join("\t")).join("\n"); };

  // There is always an empty row to type in, and an empty column where the study takes more.
  function draw(focus) {
    rows = rows.filter((row, at) => at === 0 || row.some(Boolean));
    const used = Math.max(fixed, ...rows.map((row) => row.findLastIndex(Boolean) + 1));
    const width = used + ("openEnded" in area.dataset ? 1 : 0);
    rows = [...rows, []].map((row) => Array.from({ length: width }, (_, at) => row[at] ?? ""));
    const sizes = rows[0].map((_, at) => Math.min(Math.max(1, ...rows.map((row) => row[at].length - 4)), 24));
    const table = document.createElement("table");
    table.dataset.keys = "";
    rows.forEach((row, r) => {
      const line = table.insertRow();
      row.forEach((value, c) => {
        const input = Object.assign(document.createElement("input"), { value, size: sizes[c] });
        input.ariaLabel = r ? `${name}, row ${r}, ${rows[0][c]}` : `${name}, heading ${c + 1}`;
        line.insertCell().append(input);
      });
    });
    holder.replaceChildren(table);
    store();
    if (focus) table.rows[Math.min(focus[0], rows.length - 1)].cells[Math.min(focus[1], width - 1)].firstChild.focus();
  }

  const place = (input) => [input.closest("tr").rowIndex, input.closest("td").cellIndex];
  holder.addEventListener("input", ({ target }) => {
    const [r, c] = place(target);
    rows[r][c] = target.value;
    const grew = r === rows.length - 1 || ("openEnded" in area.dataset && c === rows[0].length - 1);
    if (!grew) return store();
    draw([rows.slice(0, r).filter((row, at) => at === 0 || row.some(Boolean)).length, c]);
    document.activeElement.setSelectionRange(target.value.length, target.value.length);
  });
  holder.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text");
    if (!/[\t\n]/.test(text.trim())) return;
    event.preventDefault();
    const [r, c] = place(event.target);
    const pasted = parse(text);
    // Pasting in the top left corner replaces the whole table, headings and all.
    if (r + c === 0) rows = [];
    pasted.forEach((row, down) => row.forEach((value, across) => { (rows[r + down] ??= [])[c + across] = value; }));
    draw([r, c]);
  });
  area.hidden = true;
  area.after(holder);
  draw();
}
