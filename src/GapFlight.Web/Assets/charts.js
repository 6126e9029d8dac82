"use strict";
// Draws the charts that the program describes as data. A chart seen before is updated in place, and keeps its zoom.

const CHART_HEIGHT_PX = 225;
const LARGE_SHARE_OF_WINDOW = 0.6;
// A shorter drag was meant as a click.
const LEAST_DRAG_PX = 5;
const ZOOM_HINT = "Drag to zoom";
const drawnCharts = new Map();

const append = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));

const shownRange = drawn => drawn.zoom ?? xRange(drawn.chart);
// A click on the legend hides a series.
const shownSeries = drawn => drawn.chart.series.filter((_, index) => drawn.plot?.series[index + 1].show ?? true);
const figureOf = drawn => chartFigure(drawn.chart, shownSeries(drawn), shownRange(drawn));

function saveFile(name, blob) {
  const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(blob) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), MINUTE_S * 1000);
}

function saveChart(drawn, format) {
  const [text, type] = format === "svg"
    ? [new XMLSerializer().serializeToString(figureOf(drawn)), "image/svg+xml"]
    : [chartCsv(drawn.chart, shownRange(drawn)), "text/csv"];
  saveFile(`${drawn.chart.id}.${format}`, new Blob([text], { type }));
}

function line(drawn, index) {
  const series = () => drawn.chart.series[index];
  const colour = () => cssColour(seriesColour(series())) + Math.round(255 * lineOpacity(series())).toString(16);
  const linear = uPlot.paths.linear();
  return {
    label: series().label, stroke: colour, width: lineWidthPx(series()), pxAlign: 0,
    value: (_, __, ___, at) => valueText(drawn.chart, series(), at),
    points: { fill: colour, size: 4, show: false, filter: () => dottedIndices(series()) },
    paths: (...range) => (series().style === "points" ? null : linear(...range)),
    ...(series().style === "dashed" && { dash: DASHES_PX.map(px => px * devicePixelRatio) }),
  };
}

function redraw(drawn) {
  drawn.reset.hidden = !drawn.zoom;
  drawn.plot.setData([drawn.chart.x, ...drawn.chart.series.map(series => series.values)]);
  drawn.holder.querySelectorAll(".u-series + .u-series .u-marker").forEach((key, index) => {
    key.dataset.style = drawn.chart.series[index].style;
    key.style.color = `var(${seriesColour(drawn.chart.series[index])})`;
  });
}

// A range of null shows everything again. A page that can fetch more detail for the range sets onZoom.
function zoomChart(drawn, range) {
  if (drawn.onZoom) return drawn.onZoom(range);
  drawn.zoom = range;
  redraw(drawn);
}

function zoomToSelection(drawn) {
  const { left, width } = drawn.plot.select;
  drawn.plot.setSelect({ left: 0, width: 0 }, false);
  if (width >= LEAST_DRAG_PX) zoomChart(drawn, [left, left + width].map(px => drawn.plot.posToVal(px, "x")));
}

// uPlot follows only a mouse. The style sheet leaves a finger's sideways moves to this.
function selectByTouch(drawn) {
  const { over } = drawn.plot;
  const placeOf = event => Math.min(over.clientWidth, Math.max(0, event.clientX - over.getBoundingClientRect().left));
  const select = (left, width) => drawn.plot.setSelect({ left, width, top: 0, height: over.clientHeight }, false);
  const on = (type, act) => over.addEventListener(type, event => event.pointerType === "touch" && act(placeOf(event)));
  let fromPx = 0;
  on("pointerdown", px => { fromPx = px; });
  on("pointermove", px => select(Math.min(px, fromPx), Math.abs(px - fromPx)));
  on("pointerup", () => zoomToSelection(drawn));
  on("pointercancel", () => select(0, 0));
}

function createPlot(drawn, holder, size) {
  const { chart } = drawn;
  const scale = (log, range) => ({ time: false, distr: log ? 3 : 1, range });
  const shownX = () => shownRange(drawn);
  return new uPlot({
    ...size,
    padding: [8, RIGHT_PADDING_PX, 0, 0],
    scales: { x: scale(chart.logX, shownX), y: scale(chart.logY, () => yRange(drawn.chart, shownX())) },
    axes: [xAxis(drawn), yAxis(drawn)],
    series: [
      { label: "at", value: (_, value) => xText(drawn.chart, value) },
      ...chart.series.map((_, index) => line(drawn, index)),
    ],
    cursor: { drag: { setScale: false }, bind: { dblclick: () => () => zoomChart(drawn, null) } },
    legend: { markers: { width: 0 } },
    hooks: {
      drawAxes: [plot => drawMarks(plot, drawn.chart, shownSeries(drawn))],
      setSelect: [() => zoomToSelection(drawn)],
    },
  }, [[], ...chart.series.map(() => [])], holder);
}

function createChart(container, chart) {
  const card = append(container, "div", { className: "card chart", id: `chart-${chart.id}` });
  append(card, "h2", { textContent: chart.title });
  const note = append(card, "p", { className: "detail note" });
  const holder = append(card, "div", { role: "img" });
  const paper = append(card, "div", { className: "paper" });
  const tools = append(card, "div", { className: "tools" });
  append(tools, "span", { className: "detail hint", textContent: ZOOM_HINT });
  const reset = append(tools, "button", { className: "reset", textContent: "Zoom out", hidden: true });
  const enlarge = append(tools, "button", { className: "enlarge", textContent: "Enlarge" });

  const drawn = { chart, note, holder, paper, reset, zoom: null };
  for (const format of ["svg", "csv"]) {
    const name = format.toUpperCase();
    const ariaLabel = `Download ${chart.title} as ${name}`;
    append(tools, "button", { className: format, textContent: name, ariaLabel, title: ariaLabel })
      .addEventListener("click", () => saveChart(drawn, format));
  }
  const largeHeightPx = () => Math.max(CHART_HEIGHT_PX, Math.round(innerHeight * LARGE_SHARE_OF_WINDOW));
  const size = () => ({
    width: holder.clientWidth,
    height: card.classList.contains("large") ? largeHeightPx() : CHART_HEIGHT_PX,
  });
  drawn.plot = createPlot(drawn, holder, size());
  selectByTouch(drawn);
  new ResizeObserver(() => holder.clientWidth && drawn.plot.setSize(size())).observe(holder);
  reset.addEventListener("click", () => zoomChart(drawn, null));
  enlarge.addEventListener("click", () => {
    enlarge.textContent = card.classList.toggle("large") ? "Shrink" : "Enlarge";
    drawn.plot.setSize(size());
    card.scrollIntoView({ block: "nearest" });
  });
  return drawn;
}

// A page that fetches detail for a zoom shares { zoom, onZoom } among all the charts against time.
function showCharts(container, charts, { isLive = false, shared = {} } = {}) {
  for (const chart of charts) {
    if (!drawnCharts.has(chart.id)) drawnCharts.set(chart.id, createChart(container, chart));
    const drawn = Object.assign(drawnCharts.get(chart.id), chart.clock && shared);

    // A plot of the latest samples moves on. It keeps its old ones while the reader is zoomed in on them.
    const leavesZoom = drawn.zoom && !drawn.onZoom && chart.x[0] > Math.max(drawn.zoom[0], drawn.chart.x[0]);
    if (!leavesZoom) drawn.chart = chart;
    const never = isLive ? "Nothing to plot yet." : "The record is too short for this plot, or holds nothing for it.";
    const nothing = isLive && chart.xRange ? "Nothing was recorded in this window." : never;
    drawn.note.textContent = chart.x.length ? drawn.chart.note : nothing;
    if (leavesZoom) drawn.note.textContent = "Held still until you zoom out.";
    drawn.holder.ariaLabel = `${chart.title}: ${chart.yLabel} against ${chart.xLabel}`;
    redraw(drawn);
  }
}

// The canvas keeps its colours until it is drawn again.
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => drawnCharts.forEach(redraw));

// A canvas keeps the width of the window, so paper gets figures, which scale to any page.
const prepareForPaper = () => drawnCharts.forEach(drawn => drawn.paper.replaceChildren(figureOf(drawn)));
addEventListener("beforeprint", prepareForPaper);
matchMedia("print").addEventListener("change", prepareForPaper);
