"use strict";
// What is drawn beside a chart's lines: shaded spans, bands, error bars and rules. Each is an SVG path, so that the
// canvas and a saved figure show the same.

const MOST_CAPS = 120;
const MOST_DOTS_ON_A_LINE = 12;
const DASHES_PX = [6, 5];

const seriesColour = series => `--series-${series.colour}`;
// A wide line stays in sight where the next one runs along it.
const lineWidthPx = series => (series.style === "wide" ? 6 : 1.5);
const lineOpacity = series => (series.style === "wide" ? 0.45 : 1);
const pathThrough = points => `M${points.map(point => point.map(px => px.toFixed(1))).join("L")}`;

// The indices of each unbroken run of values.
function unbrokenRuns(values) {
  const runs = [];
  values.forEach((value, i) => {
    if (value === null) return;
    if (i === 0 || values[i - 1] === null) runs.push([]);
    runs.at(-1).push(i);
  });
  return runs;
}

// A line leaves out a value that has no neighbour, so that gets a dot.
function dottedIndices(series) {
  const all = series.style === "points" || series.values.length < MOST_DOTS_ON_A_LINE;
  return unbrokenRuns(series.values).filter(run => all || run.length === 1).flat();
}

// A frame has the box of the plot, the size of a CSS pixel in its units, and toX and toY, which place a value.
function shades(chart, { toX, top, bottom, px }) {
  const boxes = chart.shaded.map(span => {
    const left = toX(span[0]);
    const right = Math.max(left + px, toX(span[1]));
    return `${pathThrough([[left, top], [right, top], [right, bottom], [left, bottom]])}Z`;
  });
  return { path: boxes.join(""), fill: "--shade" };
}

function band(chart, series, lows, highs, { toX, toY }) {
  const edge = (run, values) => run.map(i => [toX(chart.x[i]), toY(values[i])]);
  const outlines = unbrokenRuns(lows).map(run => `${pathThrough([...edge(run, highs), ...edge(run, lows).reverse()])}Z`);
  return { path: outlines.join(""), fill: seriesColour(series), opacity: 0.25 };
}

function errorBars(chart, series, lows, highs, { toX, toY, px }) {
  const cap = chart.x.length > MOST_CAPS ? 0 : 3 * px;
  const bars = unbrokenRuns(lows).flat().flatMap(i => {
    const [x, top, bottom] = [toX(chart.x[i]), toY(highs[i]), toY(lows[i])];
    return [[[x, top], [x, bottom]], ...(cap ? [top, bottom] : []).map(y => [[x - cap, y], [x + cap, y]])];
  });
  return { path: bars.map(pathThrough).join(""), stroke: seriesColour(series), opacity: cap ? 0.7 : 0.25 };
}

// Bars along a line would merge and hide it, so there sigma is a band, unless the extremes are.
function spreadOf(chart, series, frame) {
  const marks = series.lows ? [band(chart, series, series.lows, series.highs, frame)] : [];
  if (!series.errors) return marks;
  const [lows, highs] = [-1, 1].map(sign =>
    series.values.map((value, i) => (value === null ? null : value + sign * series.errors[i])));
  return [...marks, (series.style === "points" || series.lows ? errorBars : band)(chart, series, lows, highs, frame)];
}

function rule({ x }, { toX, top, bottom }) {
  return { path: pathThrough([[toX(x), top], [toX(x), bottom]]), stroke: "--text" };
}

// A rule's label is on the side that has more room.
function ruleLabel({ x, label }, { toX, left, right, top, px }) {
  const onLeft = toX(x) > (left + right) / 2;
  return { label, x: toX(x) + (onLeft ? -4 : 4) * px, y: top + 14 * px, align: onLeft ? "end" : "start" };
}

function marksUnder(chart, shownSeries, frame) {
  const spreads = shownSeries.flatMap(series => spreadOf(chart, series, frame));
  return [shades(chart, frame), ...spreads, ...chart.rules.map(each => rule(each, frame))].filter(mark => mark.path);
}

function drawMarks(plot, chart, shownSeries) {
  const { ctx, bbox: { left, top, width, height } } = plot;
  const [toX, toY] = ["x", "y"].map(scale => value => plot.valToPos(value, scale, true));
  const frame = { toX, toY, left, top, right: left + width, bottom: top + height, px: devicePixelRatio };
  ctx.save();
  ctx.clip(new Path2D(`M${left} ${top}h${width}v${height}h${-width}Z`));
  for (const { path, fill, stroke, opacity = 1 } of marksUnder(chart, shownSeries, frame)) {
    const colour = cssColour(fill ?? stroke);
    Object.assign(ctx, { fillStyle: colour, strokeStyle: colour, lineWidth: frame.px, globalAlpha: opacity });
    ctx[fill ? "fill" : "stroke"](new Path2D(path));
  }
  for (const { label, x, y, align } of chart.rules.map(each => ruleLabel(each, frame))) {
    Object.assign(ctx, { fillStyle: cssColour("--text"), globalAlpha: 1, font: `${12 * frame.px}px system-ui` });
    Object.assign(ctx, { textAlign: align, textBaseline: "alphabetic" }).fillText(label, x, y);
  }
  ctx.restore();
}
