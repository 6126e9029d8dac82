"use strict";
// A chart as an SVG figure that stands alone, on white. It is what is saved, and what is printed.

const FIGURE = { widthPx: 760, plotHeightPx: 250, topPx: 34, rightPx: 30, linePx: 16, ticks: 6 };
const PAPER_COLOURS = {
  "--text": "#17202b", "--muted": "#566273", "--line": "#e2e6ec", "--shade": "#e9ebef",
  "--series-0": "#1668c1", "--series-1": "#d9690b", "--series-2": "#3d4856", "--series-3": "#0b8478",
};

function svgNode(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const svgText = (text, x, y, anchor, more) => svgNode("text", { x, y, "text-anchor": anchor, ...more }, text);

function svgPath({ path, fill, stroke, opacity = 1, widthPx = 1, dashed, cap = "butt" }) {
  return svgNode("path", {
    d: path, opacity, fill: PAPER_COLOURS[fill] ?? "none", stroke: PAPER_COLOURS[stroke] ?? "none",
    "stroke-width": widthPx, "stroke-linecap": cap, "stroke-linejoin": "round",
    ...(dashed && { "stroke-dasharray": DASHES_PX }),
  });
}

function numberTicks([min, max], log) {
  const leastStep = (max - min) / FIGURE.ticks;
  const power = 10 ** Math.floor(Math.log10(leastStep));
  const step = [1, 2, 5, 10].map(digit => digit * power).find(size => size >= leastStep);
  const values = log ? logSplits(min, max) : multiples(step, min, max);
  const every = Math.ceil(values.length / (2 * FIGURE.ticks));
  return numberLabels(values).map((label, i) => ({ value: values[i], label })).filter((_, i) => i % every === 0);
}

function xTicks(chart, range) {
  if (!chart.clock) return numberTicks(range, chart.logX);
  const ticks = timeTicks(chart.clock, ...range, FIGURE.ticks + 1);
  return withoutRepeats(ticks.map(tick => tick.label)).map((label, i) => ({ value: ticks[i].timeS, label }));
}

function placing([min, max], log, fromPx, toPx) {
  const warp = log ? Math.log : value => value;
  return value => fromPx + (toPx - fromPx) * (warp(value) - warp(min)) / (warp(max) - warp(min));
}

function svgAxes(chart, alongX, alongY, { toX, toY, left, right, top, bottom }) {
  const grid = [
    ...alongX.map(({ value }) => [[toX(value), top], [toX(value), bottom]]),
    ...alongY.map(({ value }) => [[left, toY(value)], [right, toY(value)]]),
  ];
  const lines = ({ value, label }) =>
    label.split("\n").map((text, i) => svgText(text, toX(value), bottom + (i + 1) * FIGURE.linePx, "middle"));
  return [
    svgPath({ path: grid.map(pathThrough).join(""), stroke: "--line" }),
    ...alongX.flatMap(lines),
    ...alongY.map(({ value, label }) => svgText(label, left - 6, toY(value) + 4, "end")),
    svgText(xTitle(chart), (left + right) / 2, bottom + 3 * FIGURE.linePx, "middle"),
    svgText(chart.yLabel, -(top + bottom) / 2, FIGURE.linePx, "middle", { transform: "rotate(-90)" }),
  ];
}

// Runs are lists of points to join, and dots are points.
function svgSeries(series, runs, dots) {
  const stroke = seriesColour(series);
  const line = { stroke, widthPx: lineWidthPx(series), opacity: lineOpacity(series), dashed: series.style === "dashed" };
  return [
    { ...line, path: series.style === "points" ? "" : runs.map(pathThrough).join("") },
    { stroke, widthPx: 5, cap: "round", path: dots.map(dot => `${pathThrough([dot])}h0.01`).join("") },
  ].filter(mark => mark.path).map(svgPath);
}

function svgData(chart, shownSeries, frame) {
  const { toX, toY, left, right, top, bottom } = frame;
  const lines = shownSeries.flatMap(series => {
    const points = indices => indices.map(i => [toX(chart.x[i]), toY(series.values[i])]);
    return svgSeries(series, unbrokenRuns(series.values).map(points), points(dottedIndices(series)));
  });
  const labels = chart.rules.map(each => ruleLabel(each, frame)).map(at => svgText(at.label, at.x, at.y, at.align));

  // An inner svg cuts off what lies outside it.
  const [width, height] = [right - left, bottom - top];
  const box = { x: left, y: top, width, height, viewBox: [left, top, width, height].join(" ") };
  return svgNode("svg", box, ...marksUnder(chart, shownSeries, frame).map(svgPath), ...lines, ...labels);
}

function svgLegend(shownSeries, leftPx, y) {
  let x = leftPx;
  return shownSeries.flatMap(series => {
    const [from, to] = [x, x + 28];
    x = to + widthOf(series.label) + 26;
    const dots = series.style === "points" ? [[to - 6, y - 4]] : [];
    return [...svgSeries(series, [[[from, y - 4], [to, y - 4]]], dots), svgText(series.label, to + 6, y, "start")];
  });
}

function wrapped(text, widthPx) {
  return text.split(" ").filter(Boolean).reduce((lines, word) => {
    const fits = lines.length && widthOf(`${lines.at(-1)} ${word}`) <= widthPx;
    return fits ? lines.with(-1, `${lines.at(-1)} ${word}`) : [...lines, word];
  }, []);
}

function chartFigure(chart, shownSeries, shownX) {
  const shownY = yRange(chart, shownX);
  const [alongX, alongY] = [xTicks(chart, shownX), numberTicks(shownY, chart.logY)];
  const left = Math.ceil(Math.max(30, ...alongY.map(tick => widthOf(tick.label)))) + 2 * FIGURE.linePx;
  const [right, top, bottom] = [FIGURE.widthPx - FIGURE.rightPx, FIGURE.topPx, FIGURE.topPx + FIGURE.plotHeightPx];
  const [toX, toY] = [placing(shownX, chart.logX, left, right), placing(shownY, chart.logY, bottom, top)];
  const frame = { toX, toY, left, right, top, bottom, px: 1 };
  const legendPx = bottom + 4.5 * FIGURE.linePx;
  const notes = wrapped(chart.note, 0.9 * (right - left));
  const heightPx = legendPx + (notes.length + 1) * FIGURE.linePx;
  const note = (text, i) =>
    svgText(text, left, legendPx + (i + 1.3) * FIGURE.linePx, "start", { fill: PAPER_COLOURS["--muted"] });
  const size = { width: FIGURE.widthPx, height: heightPx };
  return svgNode(
    "svg",
    { ...size, viewBox: `0 0 ${size.width} ${size.height}`, "font-family": "sans-serif", "font-size": 12 },
    svgNode("title", {}, chart.title),
    svgNode("rect", { ...size, fill: "#fff" }),
    svgText(chart.title, left, top - 12, "start", { "font-size": 15, "font-weight": "bold" }),
    ...svgAxes(chart, alongX, alongY, frame),
    svgData(chart, shownSeries, frame),
    svgPath({ path: `M${left} ${top}H${right}V${bottom}H${left}Z`, stroke: "--muted" }),
    ...svgLegend(shownSeries, left, legendPx),
    ...notes.map(note),
  );
}
