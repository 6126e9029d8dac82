"use strict";
// Polls the instrument, and says so when it cannot be reached.

const POLL_MS = 500;
const HIDDEN_POLL_MS = 2000;

// What the instrument said last, and when.
let heard = null;
let pollSoon = () => {};

async function refresh() {
  timeZone.local = byId("zone").value === "local";
  const state = await ask(`charts/state?unit=${byId("unit").value}`);
  heard = { atS: Date.now() / 1000, run: state.run, ending: state.panel.ending };
  showHealth(state);
  showTiles(state);
  showParameters(state.panel.parameters);
  showRefusals(state.panel);
  await refreshEvents(state);
  await refreshSchedule(state);
  await refreshRun(state);
  await refreshSamples(state);
  show("version", `GapFlight ${state.version}`);
  await refreshNotes(state);
}

function problemText(error) {
  if (error.cause === 401) return "Enter the token to connect.";
  const since = heard ? ` What you see is from ${momentText([[0, 0]], heard.atS)}.` : "";
  return `${error.cause ? error.message : "Connection lost."} Trying again.${since}`;
}

async function poll() {
  for (;;) {
    // A choice that is made during a refresh ends the wait that follows it.
    const woken = new Promise(resolve => { pollSoon = resolve; });
    let problem = "";
    try {
      await refresh();
    } catch (error) {
      // A run that has said that it ended is not lost. The page stays as it is, and waits for the next.
      problem = heard?.ending && !error.cause ? "" : problemText(error);
      if (problem) showAlarm({ level: "lost", alarm: "No connection" });
    }
    show("connection", problem);
    byId("connection").hidden = !problem;
    document.body.classList.toggle("stale", Boolean(problem));
    setTimeout(pollSoon, document.hidden ? HIDDEN_POLL_MS : POLL_MS);
    await woken;
  }
}

poll();
