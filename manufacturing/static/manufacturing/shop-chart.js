// Draws the shop schedule's Gantt chart. shop.js works it. Times are seconds from the chart's origin.
"use strict";

const HOUR = 3600;

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Open spans, as [start, end] in order.
class Hours {
  constructor(spans) {
    this.spans = spans;
  }

  static union(all) {
    const found = [];
    for (const [start, end] of all.flatMap((hours) => hours.spans).sort((a, b) => a[0] - b[0])) {
      if (found.length && start <= found.at(-1)[1]) found.at(-1)[1] = Math.max(found.at(-1)[1], end);
      else found.push([start, end]);
    }
    return new Hours(found);
  }

  closed(until) {
    const edges = [0, ...this.spans.flat(), until];
    return edges.flatMap((from, at) => (at % 2 === 0 && edges[at + 1] > from ? [[from, edges[at + 1]]] : []));
  }

  between(from, to) {
    return this.spans.reduce((sum, [start, end]) => sum + Math.max(Math.min(end, to) - Math.max(start, from), 0), 0);
  }

  // The time that lies so many open seconds after another, or before it.
  after(time, seconds) {
    let left = Math.max(this.between(0, time) + seconds, 0);
    for (const [start, end] of this.spans) {
      if (left < end - start) return start + left;
      left -= end - start;
    }
    return (this.spans.at(-1)?.[1] ?? time) + left;
  }
}

// From time to a share of the chart's width and back. Hours in which the whole shop is closed are drawn narrow.
class Axis {
  static CLOSED = 0.05;

  constructor(open, until) {
    this.times = [0];
    const widths = [0];
    const reach = (time, weight) => {
      if (time <= this.times.at(-1)) return;
      widths.push(widths.at(-1) + (time - this.times.at(-1)) * weight);
      this.times.push(time);
    };
    for (const [start, end] of open.spans) {
      reach(start, Axis.CLOSED);
      reach(Math.min(end, until), 1);
    }
    reach(until, Axis.CLOSED);
    this.seconds = widths.at(-1);
    this.shares = widths.map((width) => width / this.seconds);
  }

  static interpolate(value, from, to) {
    let [low, high] = [0, from.length - 1];
    if (value <= from[low] || value >= from[high]) return to[value <= from[low] ? low : high];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (from[middle] <= value) low = middle;
      else high = middle;
    }
    return to[low] + ((value - from[low]) / (from[high] - from[low])) * (to[high] - to[low]);
  }

  share(time) {
    return Axis.interpolate(time, this.times, this.shares);
  }

  time(share) {
    return Axis.interpolate(share, this.shares, this.times);
  }
}

class ShopChart {
  static COLOURS = 6;
  static WIDEST_HOUR = 240;

  constructor(plot) {
    this.plot = plot;
    this.zoom = 0;
    plot.addEventListener("scroll", () => requestAnimationFrame(() => this.drawTicks()), { passive: true });
    new ResizeObserver(() => this.axis && this.setZoom(this.zoom)).observe(plot);
  }

  load(data) {
    const hours = data.clocks.map((spans) => new Hours(spans));
    this.data = data;
    this.machines = Object.values(data.machines);
    for (const machine of this.machines) Object.assign(machine, { hours: hours[machine.clock], steps: [] });
    for (const order of data.orders) order.steps = [];
    for (const step of data.steps) {
      Object.assign(step, { order: data.orders[step.order], machine: data.machines[step.machine] });
      step.order.steps.push(step);
      step.machine.steps.push(step);
    }
    for (const machine of this.machines) machine.steps.sort((a, b) => a.start - b.start);
    const inside = this.machines.filter((machine) => !machine.outside && machine.steps.length);
    this.open = Hours.union([...new Set((inside.length ? inside : this.machines).map((machine) => machine.hours))]);
    this.until = data.midnights.at(-1);
    this.axis = new Axis(this.open, this.until);
    const format = (options) => {
      const made = new Intl.DateTimeFormat(options.locale ?? "en-GB", { timeZone: data.zone, hourCycle: "h23", ...options });
      return (time) => made.format((data.origin + time) * 1000).replaceAll(",", "");
    };
    const [day, clock] = [{ weekday: "short", day: "numeric", month: "short" }, { hour: "2-digit", minute: "2-digit" }];
    this.words = { day: format(day), clock: format(clock), moment: format({ ...day, ...clock }) };
    this.words.field = format({ locale: "sv-SE", year: "numeric", month: "2-digit", day: "2-digit", ...clock });
  }

  // `matches` says which orders stand out. By order, the others have no row.
  draw(byOrder, matches) {
    const { scrollLeft, scrollTop } = this.plot;
    const orders = this.data.orders.filter(matches).sort((a, b) => a.steps[0].start - b.steps[0].start);
    this.rows = byOrder ? orders.map((order) => this.orderRow(order)) : this.machines.flatMap((one) => this.machineRows(one));
    this.ticks = element("div", { className: "track" });
    this.shades = new Map();
    for (const step of this.data.steps) step.bar = step.row = null;
    for (const row of this.rows) this.drawRow(row, byOrder, matches);
    const head = element("div", { className: "lane axis" }, element("div", { className: "label" }), this.ticks);
    this.lanes = element("div", {}, head, ...this.rows.map((row) => row.lane));
    this.lanes.style.width = `${this.labelWidth + this.width}px`;
    this.plot.replaceChildren(this.lanes);
    this.setZoom(this.zoom || this.firstZoom());
    this.plot.scrollTo(scrollLeft, scrollTop);
  }

  orderRow(order) {
    return { name: `${order.late ? "! " : ""}${order.name}`, note: order.sku, steps: order.steps, order, hours: this.open };
  }

  // A vendor has several orders at once, so as many rows as that takes.
  machineRows(machine) {
    const lanes = [[]];
    for (const step of machine.steps) {
      const lane = lanes.find((steps) => !machine.outside || !steps.length || steps.at(-1).end <= step.start);
      if (lane) lane.push(step);
      else lanes.push([step]);
    }
    return lanes.map((steps) => ({ name: machine.name, note: machine.title, steps, machine, hours: machine.hours }));
  }

  place(box, start, end) {
    const left = this.axis.share(start);
    Object.assign(box.style, { left: `${100 * left}%`, width: `${100 * (this.axis.share(end) - left)}%` });
    return box;
  }

  drawRow(row, byOrder, matches) {
    row.track = element("div", { className: "track" }, this.shade(row.hours));
    for (const [start, end, kind] of row.machine?.changes ?? []) {
      row.track.append(this.place(element("i", { className: kind }), start, end));
    }
    for (const step of row.steps) {
      const { order, marks } = step;
      const colour = [...order.key].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % ShopChart.COLOURS;
      const states = [order.late && "late", order.status !== "released" && "unreleased", !matches(order) && "dim"];
      const signs = `${order.late ? "! " : ""}${marks.includes("running") ? "▶ " : ""}${marks.includes("pinned") ? "◉ " : ""}`;
      const name = byOrder ? step.machine.name : `${order.name} ${order.status === "planned" ? "" : order.sku}`;
      const bar = element("div", {
        className: ["bar", `c${colour}`, ...marks, ...states].filter(Boolean).join(" "),
        title: `${order.name} ${order.sku}, step ${step.step}`,
        step,
      }, element("span", {}, signs + name));
      if (step.changeover) {
        const [from, to, end] = [step.start, step.machine.hours.after(step.start, step.changeover), step.end].map((time) => this.axis.share(time));
        bar.style.setProperty("--changeover", `${(100 * (to - from)) / (end - from)}%`);
      }
      Object.assign(step, { bar, row });
      row.track.append(this.place(bar, step.start, step.end));
    }
    if (row.order && row.order.due <= this.until) {
      row.track.append(element("i", { className: "due", style: `left:${100 * this.axis.share(row.order.due)}%` }));
    }
    const label = element("div", { className: `label ${row.order?.late ? "late" : ""}`, title: `${row.name} ${row.note}` }, row.name, element("small", {}, row.note));
    row.lane = element("div", { className: "lane", row }, label, row.track);
  }

  // Closed hours and the days' lines, as one picture for all rows with the same hours.
  shade(hours) {
    if (!this.shades.has(hours)) {
      const x = (time) => (1000 * this.axis.share(time)).toFixed(4);
      const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
      svg.setAttribute("viewBox", "0 0 1000 1");
      svg.setAttribute("preserveAspectRatio", "none");
      const paths = {
        closed: hours.closed(this.until).map(([from, to]) => `M${x(from)} 0H${x(to)}V1H${x(from)}Z`),
        days: this.data.midnights.length < 120 ? this.data.midnights.map((time) => `M${x(time)} 0V1`) : [],
      };
      for (const [name, parts] of Object.entries(paths)) {
        const path = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
        path.setAttribute("class", name);
        path.setAttribute("d", parts.join(""));
      }
      this.shades.set(hours, svg);
    }
    return this.shades.get(hours).cloneNode(true);
  }

  get labelWidth() {
    return parseFloat(getComputedStyle(this.plot).getPropertyValue("--label"));
  }

  get room() {
    return Math.max(this.plot.clientWidth - this.labelWidth, 100);
  }

  // Close enough for a usual bar's name to be read, but never less than a few days.
  firstZoom() {
    const widths = this.data.steps.map((step) => this.axis.share(step.end) - this.axis.share(step.start)).sort((a, b) => a - b);
    return Math.min(60 / (widths[widths.length >> 1] * this.room || 1), this.data.midnights.length / 5);
  }

  // 1 fits it all. What lies `anchor` pixels from the labels stays there.
  setZoom(zoom, anchor = 0) {
    const share = (this.plot.scrollLeft + anchor) / (this.width || 1);
    this.zoom = Math.max(Math.min(zoom, (ShopChart.WIDEST_HOUR * this.axis.seconds) / HOUR / this.room), 1);
    this.width = this.room * this.zoom;
    this.lanes.style.width = `${this.labelWidth + this.width}px`;
    this.plot.scrollLeft = share * this.width - anchor;
    this.drawTicks();
  }

  // Only those in view, and only as many as have room.
  drawTicks() {
    const x = (time) => this.axis.share(time) * this.width;
    const [left, right] = [this.plot.scrollLeft, this.plot.scrollLeft + this.room];
    const ticks = [];
    const free = { day: -Infinity, hour: -Infinity };
    const add = (kind, time, room, words) => {
      if (x(time) < free[kind] || x(time) > right) return;
      free[kind] = x(time) + room;
      if (x(time) > left - room) ticks.push(element("span", { className: `tick ${kind}`, style: `left:${x(time)}px` }, words(Math.max(time, 0))));
    };
    const hourWidth = (this.width * HOUR) / this.axis.seconds;
    const every = [1, 2, 4, 6].find((hours) => hours * hourWidth >= 42);
    this.data.midnights.forEach((midnight, at) => {
      const next = this.data.midnights[at + 1];
      if (next === undefined || !this.open.between(midnight, next)) return;
      add("day", midnight, 76, this.words.day);
      if (!every || x(next) < left || x(midnight) > right) return;
      for (let time = midnight; time < next; time += every * HOUR) {
        if (time >= 0 && this.open.between(time, time + 1)) add("hour", time, 40, this.words.clock);
      }
    });
    this.ticks.replaceChildren(...ticks);
  }

  timeAt(clientX) {
    return this.axis.time((clientX - this.ticks.getBoundingClientRect().left) / this.width);
  }

  reveal(row, time) {
    const [x, y, { plot }] = [this.axis.share(time) * this.width, row.lane.offsetTop, this];
    if (x < plot.scrollLeft || x > plot.scrollLeft + this.room - 40) plot.scrollLeft = x - this.room / 4;
    const head = this.ticks.offsetHeight;
    if (y < plot.scrollTop + head || y + row.lane.offsetHeight > plot.scrollTop + plot.clientHeight) {
      plot.scrollTop = y - plot.clientHeight / 2;
    }
  }
}
