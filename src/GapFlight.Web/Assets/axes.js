"use strict";
// The ranges, ticks and labels of a chart's axes. Labels are measured, so that none collides or is cut off.

const AXIS_FONT = "12px system-ui";
const LABEL_GAP_PX = 8;
const LABEL_HEIGHT_PX = 14;
const TICK_AND_GAP_PX = 16;
const RIGHT_PADDING_PX = 22;
const LEAST_TICK_SPACE_PX = 70;
const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: AXIS_FONT });

const cssColour = name => getComputedStyle(document.documentElement).getPropertyValue(name).trim();
const widthOf = label => Math.max(...label.split("\n").map(line => ruler.measureText(line).width));

function formatNumber(value, digits = 7) {
  if (value === null || value === undefined) return "";
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  return size !== 0 && (size < 1e-3 || size >= 1e8) ? rounded.toExponential() : String(rounded);
}

// Twelve digits keep near ticks apart, and still hide the rounding of their sums.
const numberLabels = splits => splits.map(value => formatNumber(value, 12));

// The lowest and highest of what is drawn between two values of x.
function extent(chart, [from, to]) {
  const ends = chart.series.flatMap(series => series.values.flatMap((value, i) => {
    if (value === null || chart.x[i] < from || chart.x[i] > to) return [];
    const error = series.errors?.[i] ?? 0;
    return [series.lows?.[i] ?? value - error, series.highs?.[i] ?? value + error];
  }));
  return ends.length ? [Math.min(...ends), Math.max(...ends)] : [null, null];
}

function paddedRange([min, max], log, share) {
  if (min === null) return log ? [1, 10] : [0, 1];
  if (log) {
    const pad = max > min ? (max / min) ** share * (share ? 1.1 : 1) : 2;
    return [min / pad, max * pad];
  }
  const pad = max > min ? (max - min) * share : Math.abs(min) / 10 || 1;
  return [min - pad, max + pad];
}

function yRange(chart, shownX) {
  if (chart.yRange) return chart.yRange;
  const [min, max] = extent(chart, shownX);
  if (min === null || chart.logY || max - min >= chart.leastYSpan) return paddedRange([min, max], chart.logY, 0.08);
  const middle = (min + max) / 2;
  return paddedRange([middle - chart.leastYSpan / 2, middle + chart.leastYSpan / 2], false, 0.08);
}

function xRange(chart) {
  if (chart.xRange) return chart.xRange;
  const [first, last] = [chart.x[0] ?? null, chart.x.at(-1)];
  if (chart.clock && first !== null && first === last) return [Math.max(0, first - HOUR_S / 12), last + HOUR_S / 12];
  return paddedRange([first, last], chart.logX, chart.series[0]?.style === "points" ? 0.03 : 0);
}

// uPlot labels only powers of ten, which leaves a short logarithmic axis bare.
function logSplits(min, max) {
  const decades = Math.log10(max / min);
  const digits = decades > 3 ? [1] : decades > 0.9 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 7];
  const splits = [];
  for (let power = Math.floor(Math.log10(min)); power <= Math.log10(max); power++) {
    splits.push(...digits.map(digit => Number(`${digit}e${power}`)).filter(value => value >= min && value <= max));
  }
  return splits.length > 1 ? splits : [min ** 0.8 * max ** 0.2, min ** 0.2 * max ** 0.8].map(x => +x.toPrecision(3));
}

// Blanks each label that would touch the one before it, or reach past the canvas.
function fitAlongX(plot, splits, labels) {
  const leftPx = plot.bbox.left / devicePixelRatio;
  let freeFromPx = 0;
  return labels.map((label, i) => {
    const centrePx = leftPx + plot.valToPos(splits[i], "x");
    const halfPx = widthOf(label) / 2;
    if (centrePx - halfPx < freeFromPx || centrePx + halfPx > plot.width) return "";
    freeFromPx = centrePx + halfPx + LABEL_GAP_PX;
    return label;
  });
}

function fitAlongY(plot, splits, labels) {
  let lastPx = Infinity;
  return labels.map((label, i) => {
    const centrePx = plot.valToPos(splits[i], "y");
    if (lastPx - centrePx < LABEL_HEIGHT_PX) return "";
    lastPx = centrePx;
    return label;
  });
}

function axis(label, log, more) {
  const faint = { stroke: () => cssColour("--line"), width: 1 };
  return {
    label, stroke: () => cssColour("--muted"), grid: faint, ticks: faint,
    font: AXIS_FONT, labelFont: AXIS_FONT, labelSize: 18, lineGap: 1.2,
    ...(log && { splits: (_, __, min, max) => logSplits(min, max), filter: (_, splits) => splits }),
    ...more,
  };
}

const xTitle = chart => (chart.clock && hasDates(chart.clock) ? `time (${zoneName()})` : chart.xLabel);

// The functions below take the drawn chart, whose data changes with each update. Without data an axis has no numbers.
function timeAxis(drawn) {
  let ticks = [];
  return axis(() => xTitle(drawn.chart), false, {
    size: 44,
    // uPlot draws no axis unless one of its own steps fits, though the ticks are chosen here.
    space: 1,
    splits: (plot, _, min, max) => {
      const most = Math.max(2, plot.bbox.width / devicePixelRatio / LEAST_TICK_SPACE_PX);
      ticks = drawn.chart.x.length || drawn.chart.xRange ? timeTicks(drawn.chart.clock, min, max, most) : [];
      return ticks.map(tick => tick.timeS);
    },
    values: (plot, splits) => withoutRepeats(fitAlongX(plot, splits, ticks.map(tick => tick.label))),
  });
}

function xAxis(drawn) {
  if (drawn.chart.clock) return timeAxis(drawn);
  return axis(() => drawn.chart.xLabel, drawn.chart.logX, {
    size: 30,
    space: LEAST_TICK_SPACE_PX,
    values: (plot, splits) => (drawn.chart.x.length ? fitAlongX(plot, splits, numberLabels(splits)) : []),
  });
}

function yAxis(drawn) {
  const hasValues = () => drawn.chart.series.some(series => series.values.some(value => value !== null));
  return axis(() => drawn.chart.yLabel, drawn.chart.logY, {
    size: (_, labels) => Math.ceil(Math.max(30, ...(labels ?? []).map(widthOf))) + TICK_AND_GAP_PX,
    values: (plot, splits) => (hasValues() ? fitAlongY(plot, splits, numberLabels(splits)) : []),
  });
}
