// The buyer's desk: totals follow what is typed, the selected line's facts stand beside it, and keys do the rest.
"use strict";

{
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const rows = (within) => all("#worklist tr[data-panel]", within);
  const box = (row) => row.querySelector("[name=line]");
  const field = (row) => row.querySelector("input[inputmode]");
  const figure = (value, places) =>
    value.toLocaleString("en-US", { minimumFractionDigits: places, maximumFractionDigits: places });
  const numbers = (text) => text.split(",").map(Number);
  const MEASURES = ["value", "weight", "volume"];

  // Totals

  function showOrder(group) {
    const sums = numbers(group.dataset.unshown);
    for (const row of rows(group)) {
      const { cost, unit, position, monthly } = row.dataset;
      const typed = Number(field(row)?.value ?? NaN);
      const quantity = typed >= 0 && Number.isFinite(typed) ? typed : Number(row.dataset.quantity);
      [Number(cost), ...numbers(unit)].forEach((each, at) => { sums[at] += quantity * each; });
      row.querySelector("[data-line-value]").textContent = figure(quantity * cost, 2);
      const cover = row.querySelector("[data-cover]");
      if (cover) cover.textContent = figure(Math.max(Number(position) + quantity, 0) / monthly, 1);
    }
    group.querySelector("[data-total]").textContent = figure(sums[0], 2);
    let underMinimum = false;
    for (const tier of all("[data-size]", group)) {
      const { kind, measure, size } = tier.dataset;
      const has = sums[1 + MEASURES.indexOf(measure)];
      const lack = size - has;
      const over = ["truck", "container"].includes(kind) && lack < -0.005 ? `${figure(-lack, 0)} over` : "reached";
      tier.querySelector("progress").value = has;
      tier.querySelector("b").textContent = lack > 0.005 ? `${figure(lack, lack < 10 ? 2 : 0)} to go` : over;
      underMinimum ||= kind === "minimum" && lack > 0.005;
    }
    for (const badge of all("[data-under-minimum]", group)) badge.hidden = !underMinimum;
  }

  function showChosen() {
    const label = document.getElementById("chosen");
    if (!label) return;
    const lines = all("#worklist [name=line]:checked");
    const value = lines.reduce((sum, line) => sum + Number(line.dataset.value), 0);
    label.textContent = lines.length
      ? `${lines.length} line${lines.length > 1 ? "s" : ""} chosen, ${label.dataset.currency}${figure(value, 2)}`
      : "Tick lines to decide them.";
    for (const button of all("[data-needs-lines]")) button.disabled = !lines.length;
  }

  // The panel. The next line's is fetched ahead, so that moving on does not wait for the server.

  const panels = new Map();
  let selected = null;

  function panelOf(row) {
    const address = row.dataset.panel;
    if (!panels.has(address)) {
      const failed = () => { panels.delete(address); return null; };
      const asked = fetch(address).then((answer) => (answer.ok && !answer.redirected ? answer.text() : failed()), failed);
      panels.set(address, asked);
    }
    return panels.get(address);
  }

  async function select(row) {
    const panel = document.getElementById("panel");
    selected = row.id;
    for (const other of rows()) other.ariaCurrent = other === row ? "true" : null;
    panel.ariaBusy = "true";
    const facts = await panelOf(row);
    if (selected !== row.id) return;
    const gone = '<p class="empty">This line could not be read. Reload the page.</p>';
    htmx.swap(panel, facts ?? gone, { swapStyle: "innerHTML", settleDelay: 0 });
    Object.assign(panel, { ariaBusy: null, scrollTop: 0 }).dataset.line = row.id;
    const next = rows()[rows().indexOf(document.getElementById(row.id)) + 1];
    if (next) panelOf(next);
  }

  function moveTo(row) {
    const input = field(row) ?? row.querySelector("a");
    input.focus();
    input.select?.();
    input.scrollIntoView({ block: "nearest" });
  }

  // After a decision the page is read again in place, with its other ticks, and the line that is next is selected.

  let refreshing = Promise.resolve();
  let spared = [];

  async function refresh() {
    const before = rows().map((row) => row.id);
    const ticked = [...rows().filter((row) => box(row)?.checked).map((row) => row.id), ...spared];
    const answer = await fetch(location.href);
    if (!answer.ok || answer.redirected) return location.reload();
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    htmx.swap(document.getElementById("main"), page.getElementById("main").innerHTML, { swapStyle: "innerHTML", settleDelay: 0 });
    panels.clear();
    spared = [];
    for (const id of ticked) if (document.getElementById(id)) box(document.getElementById(id)).checked = true;
    const after = before.slice(Math.max(before.indexOf(selected), 0)).map((id) => document.getElementById(id));
    selected = null;
    start(after.find(Boolean) ?? rows()[0], true);
    const said = all("#main > .notice[role]").map((notice) => notice.textContent).join("\n");
    if (said && window.scrollY > 100) toast(said, "success");
  }

  function start(row, focus) {
    all("#worklist tbody[data-unshown]").forEach(showOrder);
    showChosen();
    if (row && focus) moveTo(row);
    if (row && selected !== row.id) select(row);
  }

  // Keys

  const saving = () => document.querySelector("#worklist .htmx-request");

  let waiting = false;

  // A quantity that was just typed is saved first, since that gives its line a new version.
  async function whenSaved(row, act) {
    const id = row.id;
    field(row).blur();
    waiting = true;
    while (saving()) await new Promise((done) => setTimeout(done, 15));
    waiting = false;
    const current = document.getElementById(id);
    moveTo(current);
    if (Number(field(current).value) === Number(current.dataset.quantity)) act(current);
  }

  // A key decides only these rows. Other ticks are set aside, and come back.
  function only(chosen) {
    spared = [...new Set([...spared, ...rows().filter((row) => box(row).checked).map((row) => row.id)])];
    for (const row of rows()) box(row).checked = chosen.includes(row);
    showChosen();
  }

  function restoreTicks() {
    for (const row of rows()) box(row).checked = spared.includes(row.id);
    spared = [];
    showChosen();
  }

  function step(row, by) {
    const next = rows()[rows().indexOf(row) + by];
    if (next) return moveTo(next);
    field(row)?.blur();
    moveTo(row);
  }

  const MOVES = {
    arrowdown: (row) => step(row, 1),
    arrowup: (row) => step(row, -1),
    n: (row) => moveTo(rows(row.parentElement.nextElementSibling ?? row.closest("table"))[0]),
    d: () => document.getElementById("panel").focus(),
  };
  const DECISIONS = {
    enter: (row) => { box(row).checked = true; step(row, 1); },
    " ": (row) => { box(row).checked = !box(row).checked; },
    v: (row) => {
      const tick = rows(row.parentElement).some((one) => !box(one).checked);
      for (const one of rows(row.parentElement)) box(one).checked = tick;
    },
    a: (row) => whenSaved(row, (current) => {
      const ticked = rows().filter((one) => box(one).checked);
      if (!ticked.length) only([current]);
      document.getElementById("approve").click();
    }),
    p: (row) => whenSaved(row, (current) => {
      only([current]);
      const dialog = document.getElementById("reject");
      dialog.addEventListener("close", restoreTicks, { once: true });
      dialog.showModal();
      dialog.querySelector("[name=reason]").select();
    }),
  };

  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const key = event.key.toLowerCase();
    if (key === "escape" && event.target.closest("#panel")) return moveTo(document.getElementById(selected));
    const row = event.target.closest("#worklist tr[data-panel]");
    const act = row && (MOVES[key] ?? (box(row) && event.target.matches("input") && DECISIONS[key]));
    if (!act) return;
    event.preventDefault();
    // A key that was meant for a dialog that has yet to open must not tick or move instead.
    if (waiting) return;
    act(row);
    showChosen();
  });

  for (const name of ["focusin", "click"]) {
    document.addEventListener(name, ({ target }) => {
      const row = target.closest("#worklist tr[data-panel]");
      if (row && row.id !== selected) select(row);
      if (row && name === "click" && !target.closest("a, input")) moveTo(row);
    });
  }
  document.addEventListener("input", ({ target }) => {
    const group = target.closest("#worklist tbody[data-unshown]");
    if (group) showOrder(group);
  });
  document.addEventListener("change", showChosen);
  document.addEventListener("htmx:afterSwap", ({ target }) => {
    if (!target.matches("#worklist tr[data-panel]")) return;
    panels.clear();
    showOrder(target.parentElement);
    showChosen();
    if (target.id === selected) select(target);
  });
  // A plan has changed or removed the line since it was drawn, so what was typed must not look saved.
  document.addEventListener("htmx:responseError", ({ detail: { elt, xhr } }) => {
    if (!elt.matches("#worklist tr[data-panel] input") || ![404, 409].includes(xhr.status)) return;
    if (xhr.status === 404) toast("The plan no longer proposes that line. Nothing was saved.");
    refreshing = refreshing.then(refresh, refresh);
  });
  document.addEventListener("saved", () => { refreshing = refreshing.then(refresh, refresh); });
  window.addEventListener("pageshow", showChosen);
  start(rows()[0], window.matchMedia("(pointer: fine)").matches && !location.search.includes("q="));
}
