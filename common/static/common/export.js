// Gives each table that has no export of its own one: the cells as they are shown, written as a file by the server.
"use strict";

{
  const address = document.currentScript.dataset.address;

  const cellValue = (cell) => {
    const field = cell.querySelector("input:not([type=hidden], [type=checkbox], [type=radio]), select");
    const copy = cell.cloneNode(true);
    copy.querySelectorAll("button, .button, dialog").forEach((control) => control.remove());
    copy.querySelectorAll("br, small").forEach((part) => part.before(" "));
    const text = field ? field.value || field.placeholder || "" : copy.textContent.replace(/\s+/g, " ").trim();
    if (!cell.matches("td.num")) return text;
    const figure = /^([-−+]?[\d,]*\.?\d+)(%?)$/.exec(text);
    if (!figure) return text === "–" ? "" : text;
    return Number(figure[1].replaceAll(",", "").replace("−", "-") + (figure[2] ? "e-2" : ""));
  };

  const send = (table, form) => {
    const rows = [...table.rows].map((row) =>
      [...row.cells].flatMap((cell) => [cellValue(cell), ...Array(cell.colSpan - 1).fill("")]),
    );
    const name = (table.closest(".card")?.querySelector("h2") ?? document.querySelector("h1")).textContent;
    const token = JSON.parse(document.body.getAttribute("hx-headers"))["X-CSRFToken"];
    const post = Object.assign(document.createElement("form"), { method: "post", action: address, hidden: true });
    for (const [key, value] of Object.entries({ rows: JSON.stringify(rows), name, form, csrfmiddlewaretoken: token })) {
      post.append(Object.assign(document.createElement("input"), { name: key, value }));
    }
    document.body.append(post);
    post.submit();
    post.remove();
  };

  const offer = () => {
    for (const table of document.querySelectorAll("main table.data:not([data-no-export])")) {
      const box = table.closest(".scroll") ?? table;
      if (table.rows.length < 2 || table.closest("dialog") || box.nextElementSibling?.matches(".export")) continue;
      if (table.closest(".card")?.querySelector("a[href*='export=']")) continue;
      const bar = Object.assign(document.createElement("div"), { className: "export no-print" });
      for (const form of ["csv", "xlsx"]) {
        const button = Object.assign(document.createElement("button"), { type: "button", className: "quiet" });
        button.textContent = form === "csv" ? "CSV" : "Excel";
        button.title = `Export this table as ${button.textContent}`;
        button.addEventListener("click", () => {
          const shown = bar.previousElementSibling;
          send(shown.querySelector("table") ?? shown, form);
        });
        bar.append(button);
      }
      box.after(bar);
    }
  };

  offer();
  document.addEventListener("htmx:afterSettle", offer);
}
