"use strict";
// Draws the charts that the program describes as data. A chart seen before is updated in place.

const CHART_HEIGHT = 215;
const MOST_CAPS = 120;
const drawnCharts = new Map();

const cssColour = name => getComputedStyle(document.documentElement).getPropertyValue(name).trim();

function formatNumber(value) {
  if (value === null || value === undefined) return "";
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e8) ? Number(value.toPrecision(3)).toExponential() : String(Number(value.toPrecision(7)));
}

function extent(chart) {
  const ends = chart.series.flatMap(series => series.values.flatMap((value, i) =>
    value === null ? [] : [value - (series.errors?.[i] ?? 0), value + (series.errors?.[i] ?? 0)]));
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

// uPlot labels only powers of ten, which leaves a short logarithmic axis bare.
function logSplits(min, max) {
  const decades = Math.log10(max / min);
  const digits = decades > 3 ? [1] : decades > 0.9 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 7];
  const splits = [];
  for (let power = Math.floor(Math.log10(min)); power <= Math.log10(max); power++) {
    splits.push(...digits.map(digit => Number(`${digit}e${power}`)).filter(value => value >= min && value <= max));
  }
  return splits;
}

function drawShades(plot, chart) {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.fillStyle = cssColour("--shade");
  for (const span of chart.shaded) {
    const [left, right] = span.map(x => Math.min(bbox.left + bbox.width, Math.max(bbox.left, plot.valToPos(x, "x", true))));
    ctx.fillRect(left, bbox.top, Math.max(1, right - left), bbox.height);
  }
  ctx.restore();
}

function drawErrorBars(plot, chart) {
  const { ctx, bbox } = plot;
  const cap = chart.x.length > MOST_CAPS ? 0 : 3 * devicePixelRatio;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  Object.assign(ctx, { lineWidth: devicePixelRatio, globalAlpha: cap ? 0.7 : 0.25 });
  chart.series.forEach((series, index) => {
    if (!series.errors || !plot.series[index + 1].show) return;
    ctx.beginPath();
    series.values.forEach((value, i) => {
      if (value === null) return;
      const x = plot.valToPos(chart.x[i], "x", true);
      const [top, bottom] = [1, -1].map(sign => plot.valToPos(value + sign * series.errors[i], "y", true));
      for (const [x1, y1, x2, y2] of [[x, top, x, bottom], [x - cap, top, x + cap, top], [x - cap, bottom, x + cap, bottom]]) {
        ctx.moveTo(x1, y1);
        ctx.lineTo(x2, y2);
      }
    });
    ctx.strokeStyle = cssColour(`--series-${series.colour}`);
    ctx.stroke();
  });
  ctx.restore();
}

function axis(label, log, more) {
  const faint = { stroke: () => cssColour("--line"), width: 1 };
  return {
    label, stroke: () => cssColour("--muted"), grid: faint, ticks: faint, font: "12px system-ui", labelFont: "12px system-ui", labelSize: 18,
    values: (_, splits) => splits.map(formatNumber),
    ...(log && { splits: (_, __, min, max) => logSplits(min, max), filter: (_, splits) => splits }),
    ...more,
  };
}

function line(series) {
  const colour = () => cssColour(`--series-${series.colour}`);
  return {
    label: series.label, stroke: colour, width: 1.5, pxAlign: 0, value: (_, value) => formatNumber(value),
    points: { fill: colour, size: 4, ...(series.style === "points" ? { show: true } : { show: plot => plot.data[0].length < 12 }) },
    ...(series.style === "dashed" && { dash: [6, 5] }),
    ...(series.style === "points" && { paths: () => null }),
  };
}

function createChart(container, chart) {
  const card = container.appendChild(Object.assign(document.createElement("div"), { className: "card", id: `chart-${chart.id}` }));
  const [, note, holder] = ["h2", "p", "div"].map(tag => card.appendChild(document.createElement(tag)));
  card.firstChild.textContent = chart.title;
  note.className = "detail note";
  holder.setAttribute("role", "img");
  holder.setAttribute("aria-label", `${chart.title}: ${chart.yLabel} against ${chart.xLabel}`);

  const drawn = { chart, note };
  const scale = (log, range) => ({ time: false, distr: log ? 3 : 1, range });
  drawn.plot = new uPlot({
    width: holder.clientWidth,
    height: CHART_HEIGHT,
    padding: [8, 18, 0, 0],
    scales: {
      x: scale(chart.logX, (_, min, max) => paddedRange([min ?? null, max], chart.logX, chart.series[0].style === "points" ? 0.03 : 0)),
      y: scale(chart.logY, () => drawn.chart.yRange ?? paddedRange(extent(drawn.chart), chart.logY, 0.08)),
    },
    axes: [axis(() => drawn.chart.xLabel, chart.logX, { size: 30, space: 70 }), axis(() => drawn.chart.yLabel, chart.logY, { size: 52 })],
    series: [{ label: "at", value: (_, value) => formatNumber(value) }, ...chart.series.map(line)],
    hooks: { drawClear: [plot => drawShades(plot, drawn.chart)], draw: [plot => drawErrorBars(plot, drawn.chart)] },
  }, [[], ...chart.series.map(() => [])], holder);
  new ResizeObserver(() => drawn.plot.setSize({ width: holder.clientWidth, height: CHART_HEIGHT })).observe(holder);
  return drawn;
}

function showCharts(container, charts) {
  for (const chart of charts) {
    if (!drawnCharts.has(chart.id)) drawnCharts.set(chart.id, createChart(container, chart));
    const drawn = Object.assign(drawnCharts.get(chart.id), { chart });
    drawn.note.textContent = chart.x.length ? chart.note : "Nothing to plot yet.";
    drawn.plot.setData([chart.x, ...chart.series.map(series => series.values)]);
  }
}
