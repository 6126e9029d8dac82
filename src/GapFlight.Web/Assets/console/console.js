"use strict";
// Polls the instrument, and says so when it cannot be reached.

const POLL_MS = 500;
const HIDDEN_POLL_MS = 2000;

let heardAtS = null;
let pollSoon = () => {};

async function refresh() {
  timeZone.local = byId("zone").value === "local";
  const state = await ask(`charts/state?unit=${byId("unit").value}`);
  heardAtS = Date.now() / 1000;
  showHealth(state);
  showTiles(state);
  showRefusals(state.panel.refusals);
  await refreshEvents(state);
  await refreshSchedule(state);
  await refreshRun(state);
  await refreshSamples(state);
  show("version", `GapFlight ${state.version}`);
  await refreshNotes(state);
}

function problemText(error) {
  if (error.cause === 401) return "Enter the token to connect.";
  const since = heardAtS === null ? "" : ` What you see is from ${momentText([[0, 0]], heardAtS)}.`;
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
      problem = problemText(error);
      showAlarm({ level: "lost", alarm: "No connection" });
    }
    show("connection", problem);
    byId("connection").hidden = !problem;
    document.body.classList.toggle("stale", Boolean(problem));
    setTimeout(pollSoon, document.hidden ? HIDDEN_POLL_MS : POLL_MS);
    await woken;
  }
}

onSubmit("login", () => sessionStorage.setItem("token", byId("token").value.trim()));
poll();
