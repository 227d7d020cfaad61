// Choosing, moving and pinning steps on the shop schedule's chart, by pointer and by keyboard.
"use strict";

(() => {
  const find = (name) => document.getElementById(`shop-${name}`);
  const plot = find("plot");
  if (!plot) return;
  const GRID = 900;
  const MAGNET_PIXELS = 8;
  const chart = new ShopChart(plot);
  const ghost = element("div", { className: "ghost" });
  let byOrder = sessionStorage.getItem("shop-rows") === "order";
  // The chosen step, and where it would go: { machine, start }.
  let chosen = null;
  let pending = null;

  const settings = () => find("data").dataset;
  const busy = () => plot.ariaBusy === "true";
  const movable = (step) => step && settings().move && !step.marks.includes("running") && !busy();
  const machinesFor = (step) => chart.machines.filter((machine) => step.centres.includes(machine.centre));
  const workOf = (step) => step.machine.hours.between(step.start, step.end);

  function matches(order) {
    const text = find("find").value.trim().toLowerCase();
    return (order.late || !find("late").checked) && `${order.name} ${order.sku}`.toLowerCase().includes(text);
  }

  function draw() {
    chart.draw(byOrder, matches);
    for (const button of document.querySelectorAll("[data-view]")) button.ariaPressed = (button.dataset.view === "order") === byOrder;
    choose(chosen?.bar ? chosen : null, false);
  }

  function load() {
    const was = chosen;
    chart.load(JSON.parse(find("data").querySelector("script").textContent));
    chosen = chart.data.steps.find((step) => step.order.key === was?.order.key && step.step === was.step);
    plot.classList.toggle("editable", Boolean(settings().move));
    const undo = document.querySelector("[data-do=undo]");
    if (undo) undo.disabled = !settings().undo;
    draw();
  }

  function describe(step) {
    const { order } = step;
    const when = `${step.machine.name}, ${chart.words.moment(step.start)} to ${chart.words.moment(step.end)}`;
    const states = [...step.marks, order.status !== "released" && order.status].filter(Boolean);
    const changeover = step.changeover ? ` It begins with a changeover of ${Math.round(step.changeover / 60)} minutes.` : "";
    return [
      element("div", {}, element("a", { href: order.url }, element("b", {}, order.name)), ` step ${step.step}, ${step.units} of ${order.sku}: ${when}. `, ...states.map((state) => element("span", { className: "badge" }, state))),
      element("div", { className: "muted" }, `${step.wait}${changeover}`),
      element("div", { className: order.late ? "text-bad" : "muted" }, `Due ${order.dueOn}: ${order.late || "in time."}`),
    ];
  }

  function choose(step, reveal = true) {
    for (const bar of plot.querySelectorAll(".current, .kin")) bar.classList.remove("current", "kin");
    chosen = step ?? null;
    pending = null;
    ghost.remove();
    const [move, weigh] = [find("move"), find("weigh")];
    if (move) move.hidden = !step || step.marks.includes("running");
    if (weigh) weigh.hidden = !step?.order.weigh;
    if (!step) {
      const hint = settings().move ? " Drag it to move and pin it." : "";
      find("chosen").replaceChildren(element("span", { className: "muted" }, `Choose a step to see what it waits for.${hint}`));
      return;
    }
    for (const other of step.order.steps) other.bar?.classList.add(other === step ? "current" : "kin");
    find("chosen").replaceChildren(...describe(step));
    if (reveal) chart.reveal(step.row, step.start);
    if (!move) return;
    move.machine.replaceChildren(...machinesFor(step).map((one) => element("option", { selected: one === step.machine, machine: one }, one.name)));
    move.start.value = chart.words.field(step.start).replace(" ", "T");
    move.querySelector("[data-do=pin]").textContent = step.marks.includes("pinned") ? "Unpin" : "Pin";
    weigh.action = step.order.weigh;
    weigh.lateness_weight.value = step.order.weight;
  }

  function propose(machine, start) {
    pending = { machine, start: Math.round(Math.min(machine.hours.after(start, 0), chart.until)) };
    const row = byOrder || machine === chosen.machine ? chosen.row : chart.rows.find((one) => one.machine === machine);
    row.track.append(chart.place(ghost, pending.start, machine.hours.after(pending.start, workOf(chosen))));
    const where = `${machine.name}, ${chart.words.moment(pending.start)}`;
    find("chosen").replaceChildren(`Move ${chosen.order.name} step ${chosen.step} to `, element("b", {}, where), ". Enter puts it there; Esc leaves it.");
    return row;
  }

  // The server fits the rest around a change. The page is then fetched again, and the chart keeps its place.
  async function send(url, values = {}) {
    if (!url || busy()) return;
    plot.ariaBusy = true;
    try {
      const headers = { "X-CSRFToken": settings().token, "X-Stay": "1", "HX-Request": "true" };
      const answer = await fetch(url, { method: "POST", headers, body: new URLSearchParams({ version: settings().version, ...values }) });
      const kind = answer.headers.get("Content-Type") ?? "";
      if (!kind.startsWith("application/json")) {
        toast(kind.startsWith("text/plain") ? await answer.text() : "Nothing was saved. Load the page again.");
        return;
      }
      const { url: address, message } = await answer.json();
      const page = new DOMParser().parseFromString(await (await fetch(address)).text(), "text/html");
      window.history.replaceState(null, "", address);
      if (!page.getElementById("shop-data")) window.location.reload();
      for (const fresh of page.querySelectorAll("[data-refresh]")) {
        document.getElementById(fresh.id).replaceWith(fresh);
        htmx.process(fresh);
      }
      load();
      toast(message, "success");
    } catch {
      toast("The server cannot be reached. Load the page again to see what was saved.");
    } finally {
      plot.ariaBusy = false;
      choose(chosen, false);
    }
  }

  const named = () => ({ order: chosen.order.key, step: chosen.step });
  const put = (machine, start) => send(settings().move, { ...named(), work_center: machine.centre, machine: machine.number, start });
  const commit = () => pending && put(pending.machine, new Date((chart.data.origin + pending.start) * 1000).toISOString());

  function nudge(change) {
    if (!movable(chosen)) return;
    const { machine, start } = { ...(pending ?? chosen), ...change(pending ?? chosen) };
    chart.reveal(propose(machine, start), pending.start);
  }

  const byHours = (hours) => nudge(({ machine, start }) => ({ start: machine.hours.after(start, hours * HOUR) }));

  function toMachine(direction) {
    nudge(({ machine }) => ({ machine: machinesFor(chosen)[machinesFor(chosen).indexOf(machine) + direction] ?? machine }));
  }

  // Those that it passes on its own machine close up into the hours that it leaves.
  function pastNeighbour(direction) {
    nudge(({ machine, start }) => {
      const closing = (step) => (machine === chosen.machine && step.start > chosen.start ? workOf(chosen) : 0);
      const edges = machine.steps.filter((step) => step !== chosen).flatMap((step) => [step.start, step.end].map((time) => machine.hours.after(time, -closing(step))));
      return { start: (direction > 0 ? edges.find((time) => time > start) : edges.findLast((time) => time < start)) ?? start };
    });
  }

  function walk(steps, direction) {
    choose(chosen ? (steps(chosen)[steps(chosen).indexOf(chosen) + direction] ?? chosen) : chart.rows.find((row) => row.steps.length)?.steps[0]);
  }

  function climb(direction) {
    const rows = chart.rows.filter((row) => row.steps.length);
    if (!chosen) return choose(rows[0]?.steps[0]);
    const { steps } = rows[rows.indexOf(chosen.row) + direction] ?? chosen.row;
    const distance = (step) => Math.abs(step.start - chosen.start);
    return choose(steps.reduce((best, step) => (distance(step) < distance(best) ? step : best)));
  }

  function nextLate() {
    const late = chart.data.orders.filter((order) => order.late && order.steps[0].bar);
    choose(late[(late.indexOf(chosen?.order) + 1) % late.length]?.steps[0] ?? chosen);
  }

  function zoom(factor) {
    const x = chosen ? chart.axis.share(chosen.start) * chart.width - plot.scrollLeft : 0;
    chart.setZoom(chart.zoom * factor, x > 0 && x < chart.room ? x : 0);
  }

  function view(order) {
    byOrder = order;
    sessionStorage.setItem("shop-rows", order ? "order" : "machine");
    draw();
    if (chosen) chart.reveal(chosen.row, chosen.start);
  }

  function show(key) {
    const order = chart.data.orders.find((one) => one.key === key);
    if (!order) return;
    find("find").value = "";
    find("late").checked = false;
    draw();
    choose(order.steps[0]);
    plot.focus();
  }

  const commands = {
    in: () => zoom(1.6),
    out: () => zoom(1 / 1.6),
    fit: () => chart.setZoom(1),
    undo: () => send(settings().undo),
    pin: () => movable(chosen) && send(settings()[chosen.marks.includes("pinned") ? "unpin" : "move"], named()),
  };
  const keys = {
    arrowleft: () => walk((step) => step.row.steps, -1),
    arrowright: () => walk((step) => step.row.steps, 1),
    arrowup: () => climb(-1),
    arrowdown: () => climb(1),
    ",": () => walk((step) => step.order.steps, -1),
    ".": () => walk((step) => step.order.steps, 1),
    "shift arrowleft": () => byHours(-1),
    "shift arrowright": () => byHours(1),
    "shift arrowup": () => toMachine(-1),
    "shift arrowdown": () => toMachine(1),
    "[": () => pastNeighbour(-1),
    "]": () => pastNeighbour(1),
    enter: commit,
    escape: () => choose(pending ? chosen : null, false),
    n: nextLate,
    p: commands.pin,
    u: commands.undo,
    "control z": commands.undo,
    v: () => view(!byOrder),
    "+": commands.in,
    "=": commands.in,
    "-": commands.out,
    0: commands.fit,
    "?": () => find("keys").showModal(),
  };

  plot.addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    // AltGr, with which some keyboards type a bracket, comes as Control and Alt.
    const held = (event.ctrlKey || event.metaKey) && !event.altKey ? "control " : event.shiftKey && key.startsWith("arrow") ? "shift " : "";
    if (!keys[held + key]) return;
    event.preventDefault();
    keys[held + key]();
  });

  plot.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    chart.setZoom(chart.zoom * Math.exp(-event.deltaY / 400), event.clientX - plot.getBoundingClientRect().left - chart.labelWidth);
  }, { passive: false });

  // To the edge of a step that is near, or else to a quarter of an hour.
  function snapped(machine, time) {
    const pixels = (edge) => Math.abs(chart.axis.share(edge) - chart.axis.share(time)) * chart.width;
    const edges = machine.steps.flatMap((step) => (step === chosen ? [] : [step.start, step.end]));
    const near = edges.filter((edge) => pixels(edge) < MAGNET_PIXELS).sort((a, b) => pixels(a) - pixels(b));
    return near[0] ?? Math.max(Math.round((chart.data.origin + time) / GRID) * GRID - chart.data.origin, 0);
  }

  plot.addEventListener("pointerdown", (down) => {
    const { step, offsetLeft } = down.target;
    if (!step || down.button || busy()) return;
    choose(step, false);
    plot.focus({ preventScroll: true });
    if (!movable(step)) return;
    const grip = down.clientX - chart.ticks.getBoundingClientRect().left - offsetLeft;
    const [allowed, dragging] = [machinesFor(step), new AbortController()];
    const bar = (barred) => chart.rows.forEach((row) => row.lane.classList.toggle("barred", barred && !byOrder && !allowed.includes(row.machine)));
    const end = () => {
      dragging.abort();
      bar(false);
    };
    const on = (name, handle) => window.addEventListener(name, handle, { signal: dragging.signal });
    on("pointermove", ({ clientX, clientY }) => {
      if (!pending && Math.hypot(clientX - down.clientX, clientY - down.clientY) < 5) return;
      if (!pending) bar(true);
      const box = plot.getBoundingClientRect();
      plot.scrollBy(20 * ((clientX > box.right - 24) - (clientX < box.left + chart.labelWidth)), 12 * ((clientY > box.bottom - 8) - (clientY < box.top + 36)));
      const over = document.elementFromPoint(clientX, clientY)?.closest(".lane")?.row?.machine;
      const machine = allowed.includes(over) ? over : (pending ?? step).machine;
      propose(machine, snapped(machine, chart.timeAt(clientX - grip)));
    });
    on("pointerup", () => {
      end();
      commit();
    });
    on("pointercancel", () => {
      end();
      choose(step, false);
    });
    on("keydown", ({ key }) => key === "Escape" && end());
  });

  document.addEventListener("click", ({ target }) => {
    const { do: command, view: rows, showOrder } = target.closest("[data-do], [data-view], [data-show-order]")?.dataset ?? {};
    if (command) commands[command]();
    if (rows) view(rows === "order");
    if (showOrder) show(showOrder);
  });
  find("move")?.addEventListener("submit", (event) => {
    event.preventDefault();
    put(event.target.machine.selectedOptions[0].machine, event.target.start.value);
  });
  find("late").addEventListener("change", draw);
  find("find").addEventListener("input", draw);
  find("find").addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    choose(chart.data.orders.find(matches)?.steps[0]);
    plot.focus();
  });

  load();
  show(window.location.hash.slice(1));
})();
