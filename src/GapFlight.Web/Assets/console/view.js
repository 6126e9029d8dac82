"use strict";
// What the reader has chosen to see, and the plots that follow from it.

const CHOICES = ["window", "unit", "zone", "severity"];
// The plots of the run are fetched again once time has moved them by about a point.
const POINTS_IN_A_PLOT = 600;
const LEAST_REFETCH_S = 10;
// No plot of the run holds finer detail.
const LEAST_ZOOM_S = 10;

const view = { zoom: null, range: null, samplesKey: null, runKey: null, runAtS: 0 };

// The plots of the run share one zoom, for which the instrument sends more detail.
function zoomRun(range) {
  view.zoom = range && [Math.floor(range[0]), Math.ceil(Math.max(range[1], range[0] + LEAST_ZOOM_S))];
  history.replaceState(null, "", view.zoom ? `#${rangeQuery(view.zoom)}` : location.pathname);
  pollSoon();
}

const rangeQuery = range => new URLSearchParams(range ? { from: range[0], to: range[1] } : {});

function zoomInAddress() {
  const query = new URLSearchParams(location.hash.slice(1));
  const range = ["from", "to"].map(end => parseFloat(query.get(end)));
  return range.every(Number.isFinite) && range[0] < range[1] ? range : null;
}

function showRange(clock, [fromS, toS]) {
  const dates = hasDates(clock) ? ` (run time ${Math.round(fromS)} to ${Math.round(toS)} s)` : "";
  show("range", `The plots of the run show ${momentText(clock, fromS)} to ${momentText(clock, toS)}${dates}.`);
}

async function downloadPeriods() {
  const name = view.range ? `periods-${view.range.map(Math.round).join("-to-")}s.csv` : "periods.csv";
  try {
    saveFile(name, await (await request(`api/periods.csv?${rangeQuery(view.range)}`)).blob());
  } catch (error) {
    showAnswer(error.cause ? error.message : "No answer. gapflight export gives the periods too.", "failed");
  }
}

function windowAt(nowS) {
  const spanS = Number(byId("window").value);
  return view.zoom ?? (nowS > spanS ? [nowS - spanS, nowS] : null);
}

async function refreshSamples({ session, housekeeping: now }) {
  const unit = byId("unit").value;
  const key = JSON.stringify([session, unit, timeZone.local, now?.t_s]);
  if (key === view.samplesKey) return;
  showCharts(byId("charts"), await ask(`charts/samples?unit=${unit}`), { isLive: true });
  view.samplesKey = key;
}

async function refreshRun(state) {
  const nowS = state.housekeeping?.t_s ?? 0;
  const { zoom } = view;
  const range = windowAt(nowS);
  const unit = byId("unit").value;
  const periods = state.periods_used + state.periods_flagged;
  const key = JSON.stringify([state.session, unit, timeZone.local, byId("window").value, zoom, periods]);
  const pointS = Math.max(LEAST_REFETCH_S, (range ? range[1] - range[0] : nowS) / POINTS_IN_A_PLOT);
  if (key === view.runKey && nowS - view.runAtS < pointS) return;

  const charts = await ask(`charts/periods?unit=${unit}&${rangeQuery(range)}`);
  showCharts(byId("charts"), charts, { isLive: true, shared: { zoom, onZoom: zoomRun } });
  showRange(state.panel.clock, range ?? [0, nowS]);
  view.range = range;
  view.runKey = key;
  view.runAtS = nowS;
}

for (const id of CHOICES) {
  const select = byId(id);
  const kept = localStorage.getItem(id);
  if ([...select.options].some(option => option.value === kept)) select.value = kept;
  select.addEventListener("change", () => {
    localStorage.setItem(id, select.value);
    if (id === "window") zoomRun(null);
    pollSoon();
  });
}

view.zoom = zoomInAddress();
addEventListener("hashchange", () => zoomRun(zoomInAddress()));
byId("download").addEventListener("click", downloadPeriods);
