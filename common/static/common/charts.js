// Draws every canvas[data-chart] from the data that common/web/charts.py describes.
"use strict";

const COLOURS = {
  primary: "#0e6a72", accent: "#5b4bc4", muted: "#9aa8b4", good: "#1b7240", warn: "#c77700", bad: "#b42323",
};
const PALETTE = ["#187f86", "#d98a1f", "#5b4bc4", "#3f9b57", "#c2527a", "#3b78c9", "#8a6d3b", "#7a8794"];

function datasets(series) {
  const colour = COLOURS[series.colour] ?? PALETTE[series.colour % PALETTE.length];
  const points = (values) => (series.x.length ? values.map((y, at) => ({ x: series.x[at], y })) : values);
  const base = {
    type: "line", label: series.label, data: points(series.values), links: series.links,
    borderColor: colour, backgroundColor: colour, borderWidth: series.dashed ? 1.5 : 2,
    borderDash: series.dashed ? [5, 4] : [], pointRadius: series.markers ? 2.5 : 0, pointHitRadius: 8,
    order: 1, stack: series.label, pointStyle: series.markers ? "circle" : "line",
  };
  if (series.kind === "bar") {
    return [{ ...base, type: "bar", borderWidth: 0, order: 2, stack: undefined, maxBarThickness: 48, pointStyle: "rect" }];
  }
  if (series.kind === "step") return [{ ...base, stepped: "middle" }];
  if (series.kind === "points") return [{ ...base, showLine: false, pointRadius: 5, pointStyle: "rectRot", order: 0 }];
  if (series.kind !== "band") return [base];
  const edge = { ...base, borderWidth: 0, backgroundColor: `${colour}24`, order: 3, pointStyle: "rect" };
  return [
    { ...edge, label: `${series.label}, low`, data: points(series.low), stack: "low", unlisted: true },
    { ...edge, fill: "-1" },
  ];
}

function draw(canvas) {
  if (Chart.getChart(canvas)) return;
  const spec = JSON.parse(canvas.dataset.chart);
  const numeric = !spec.labels.length;
  const title = (text) => ({ display: Boolean(text), text });
  const linkAt = (event, chart) => {
    const [hit] = chart.getElementsAtEventForMode(event, "nearest", { intersect: true }, false);
    return hit && chart.data.datasets[hit.datasetIndex].links[hit.index];
  };
  new Chart(canvas, {
    data: { labels: numeric ? undefined : spec.labels, datasets: spec.series.flatMap(datasets) },
    options: {
      animation: false, maintainAspectRatio: false, locale: "en-US",
      interaction: { mode: numeric ? "nearest" : "index", intersect: false },
      onHover: (event, _, chart) => { canvas.style.cursor = linkAt(event, chart) ? "pointer" : ""; },
      onClick: (event, _, chart) => { const link = linkAt(event, chart); if (link) location.assign(link); },
      scales: {
        x: {
          type: numeric ? "linear" : "category", stacked: spec.stacked, title: title(spec.x_title),
          offset: !numeric && spec.series.some((series) => series.kind === "bar"),
          grid: { display: false }, ticks: { maxRotation: 0, autoSkipPadding: 18 },
        },
        y: {
          stacked: spec.stacked, beginAtZero: spec.from_zero, title: title(spec.y_title),
          grid: { color: "#edf0f3" }, border: { display: false },
        },
      },
      plugins: {
        legend: {
          display: spec.series.length > 1, position: "bottom",
          labels: {
            usePointStyle: true, boxHeight: 8,
            filter: (item, data) => !data.datasets[item.datasetIndex].unlisted,
            sort: (a, b) => a.datasetIndex - b.datasetIndex,
          },
        },
        tooltip: { filter: (item) => item.parsed.y !== null },
      },
    },
  });
}

Chart.defaults.font.family = "Inter, system-ui, sans-serif";
Chart.defaults.color = "#5d6b79";
const drawAll = () => document.querySelectorAll("canvas[data-chart]").forEach(draw);
document.fonts.ready.then(drawAll);
document.addEventListener("htmx:afterSettle", drawAll);
document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
  if (target instanceof HTMLCanvasElement) Chart.getChart(target)?.destroy();
});
