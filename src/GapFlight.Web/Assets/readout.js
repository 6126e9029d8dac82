"use strict";
// A chart's values as text, with their units: under the pointer, and as CSV.

// An axis is labelled with its unit alone, or has it in brackets at the end.
const unitOf = label => label.match(/\(([^()]+)\)$/)?.[1] ?? (label.includes(" ") ? "" : label);
const withUnit = (text, label) => `${text} ${unitOf(label)}`.trim();
// A series that is drawn from its mean is read with that mean.
const wholeValue = (series, i) => Number((series.level + series.values[i]).toPrecision(15));

function xText(chart, x) {
  if (x === null || x === undefined) return "";
  if (!chart.clock) return withUnit(formatNumber(x, 6), chart.xLabel);
  const isFast = (chart.x.at(-1) - chart.x[0]) / chart.x.length < 0.9;
  return momentText(chart.clock, x) + (isFast ? ` (${x.toFixed(3)} s)` : "");
}

// To the second digit of sigma. With no sigma, to as many digits as tell the values apart.
function valueText(chart, series, i) {
  if (i === null || (series.values[i] ?? null) === null) return "";
  const value = wholeValue(series, i);
  const sigma = series.errors?.[i];
  if (!(sigma > 0)) {
    const [low, high] = extent({ ...chart, series: [series] }, [-Infinity, Infinity]);
    const digits = 4 + Math.ceil(Math.log10(Math.abs(value) / (high - low)));
    return withUnit(formatNumber(value, Math.min(15, Math.max(6, digits || 6))), chart.yLabel);
  }
  const decimals = Math.min(20, Math.max(0, 1 - Math.floor(Math.log10(sigma))));
  return withUnit(`${value.toFixed(decimals)} ± ${sigma.toFixed(decimals)}`, chart.yLabel);
}

// A spreadsheet would take a heading that begins with one of these for a formula.
const csvText = text => `"${text.replace(/^[=+\-@]/, "'$&").replaceAll('"', '""')}"`;

function xColumns({ x, xLabel, clock }) {
  if (!clock) return [[xLabel, i => x[i]]];
  const utc = i => {
    const offsetS = offsetAt(clock, x[i]);
    return offsetS === null ? null : new Date(Math.round(1000 * (x[i] + offsetS))).toISOString();
  };
  return [[`${xLabel} (s)`, i => x[i]], ...(hasDates(clock) ? [["utc", utc]] : [])];
}

function seriesColumns(series, yLabel) {
  const unit = unitOf(yLabel) && ` (${unitOf(yLabel)})`;
  const whole = values => i => (values[i] === null ? null : wholeValue({ ...series, values }, i));
  return [
    [series.label + unit, whole(series.values)],
    series.errors && [`${series.label} sigma${unit}`, i => series.errors[i]],
    series.lows && [`${series.label} lowest${unit}`, whole(series.lows)],
    series.highs && [`${series.label} highest${unit}`, whole(series.highs)],
  ].filter(Boolean);
}

// The points that are shown. An unknown value is an empty cell.
function chartCsv(chart, [from, to]) {
  const columns = [...xColumns(chart), ...chart.series.flatMap(series => seriesColumns(series, chart.yLabel))];
  const shown = chart.x.flatMap((x, i) => (x >= from && x <= to ? [i] : []));
  const rows = [columns.map(([heading]) => csvText(heading)), ...shown.map(i => columns.map(([, cell]) => cell(i)))];
  return rows.map(cells => `${cells.join(",")}\n`).join("");
}
