"use strict";
// Says how the instrument is, and what it needs: on the page, and in the tab's title and icon.

// Each level has its own shape, since colour alone is lost on some readers.
const ICONS = {
  good: ["#157347", "M8 1a7 7 0 1 0 .01 0z", "M4.5 8l2.5 2.5 4.5-5"],
  held: ["#1668c1", "M1 1h14v14H1z", "M6 4v8M10 4v8"],
  warning: ["#c77700", "M8 0l8 15H0z", "M8 5v5M8 11.5v2"],
  critical: ["#c0262d", "M5 0h6l5 5v6l-5 5H5l-5-5V5z", "M5 5l6 6M11 5l-6 6"],
  lost: ["#566273", "M8 0l8 8-8 8-8-8z", "M4 8h8"],
};

// A fault that has lasted this long will hardly go by itself.
const LASTING_S = 600;

const sentences = parts => parts.filter(Boolean).map(part => `${part}.`).join(" ");

function iconUrl(level) {
  const [colour, shape, mark] = ICONS[level];
  const paths = `<path d="${shape}" fill="${colour}"/><path d="${mark}" fill="none" stroke="#fff" stroke-width="2"/>`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">${paths}</svg>`;
  return `data:image/svg+xml,${encodeURIComponent(svg)}`;
}

// The header stays in view, so it repeats the alarm.
function showAlarm({ level, alarm = "" }) {
  const title = alarm ? `${level === "held" ? "" : "⚠ "}${alarm} – GapFlight` : "GapFlight";
  if (document.title !== title) document.title = title;
  show("alarm", alarm);
  const header = document.querySelector("header");
  if (header.dataset.level === level) return;
  header.dataset.level = level;
  byId("icon").href = iconUrl(level);
}

function retryText({ safe_mode: safe, housekeeping: now, panel }) {
  const attempt = `attempt ${now.recoveries + 1} of ${panel.safe.mostRecoveries}`;
  if (safe.exit === "fault_clearing") return `It tries again by itself once the fault has cleared (${attempt})`;
  const wait = durationText(Math.max(0, safe.retry_s - now.t_s), 2);
  return `It tries again by itself in ${wait}, at ${momentText(panel.clock, safe.retry_s)} (${attempt})`;
}

function safeHealth(state) {
  const { safe_mode: safe, housekeeping: now, panel } = state;
  const { condition, sinceS, mostRecoveries } = panel.safe;
  const lasted = durationText(Math.max(0, now.t_s - sinceS), 2);
  const since = `The drive has been off for ${lasted}, since ${momentText(panel.clock, sinceS)}`;
  const others = state.faults.filter(fault => fault !== condition);
  if (!condition) {
    return {
      level: others.length ? "warning" : "held",
      headline: "Safe mode, by command",
      alarm: others.length ? "Safe by command, with a fault" : "Safe by command",
      cause: ["A safe command was given", ...others, since],
      needed: [...panel.advice, "Press Recover when you are ready"],
    };
  }

  const cause = [`${condition} (${safe.cause})`, ...others, since];
  const name = words(safe.cause).toLowerCase();
  const urgent = { level: "critical", headline: "Safe mode: it needs you", alarm: `Needs you: ${name}`, cause };
  if (safe.exit === "fault_clearing" && now.t_s - sinceS >= LASTING_S) {
    const needed = ["The fault has lasted, so it needs a person", ...panel.advice, "It goes on once the fault is gone"];
    return { ...urgent, needed };
  }
  if (safe.exit !== "command") {
    const needed = [retryText(state), ...panel.advice];
    return { level: "warning", headline: "Safe mode, retrying", alarm: `Retrying: ${name}`, cause, needed };
  }
  const gaveUp = now.recoveries > 0 && now.recoveries >= mostRecoveries;
  const needed = [
    gaveUp && `It gave up after ${counted(now.recoveries, "attempt")}`,
    ...panel.advice,
    "Then press Recover",
  ];
  return { ...urgent, needed };
}

function faultHealth({ faults: cause, housekeeping: now, panel }) {
  const lastedS = now.t_s - (panel.faultySinceS ?? now.t_s);
  if (lastedS < LASTING_S) return { level: "warning", headline: "Fault", alarm: "Fault", cause, needed: panel.advice };
  const needed = [`It has lasted ${durationText(lastedS, 2)}, so it needs a person`, ...panel.advice];
  return { level: "critical", headline: "Fault: it needs you", alarm: "Needs you: a lasting fault", cause, needed };
}

function endedHealth({ faults, panel }) {
  const cause = [panel.ending, ...faults];
  const needed = [...panel.advice, "This is its last state. The page takes up the next run by itself"];
  return { level: faults.length ? "warning" : "held", headline: "The run has ended", alarm: "Ended", cause, needed };
}

function healthOf(state) {
  const { housekeeping: now, panel } = state;
  if (!now) return { level: "held", headline: "Starting", cause: [] };
  if (panel.ending) return endedHealth(state);
  if (state.safe_mode) return safeHealth(state);
  if (state.faults.length) return faultHealth(state);

  const dropped = now.record_drops + now.archive_drops;
  const counts = `${counted(now.overruns, "tick")} missed and ${counted(dropped, "record")} dropped since start-up`;
  if (dropped) return { level: "warning", headline: "Data lost", alarm: "Data lost", cause: [counts] };
  if (!panel.measuring) return { level: "held", headline: "Not measuring", cause: ["No monitor is tripped", counts] };
  const flagged = panel.lastFlags && `The last period was flagged: ${panel.lastFlags}`;
  if (flagged) return { level: "warning", headline: "Last period flagged", cause: [flagged, counts] };
  return { level: "good", headline: "Good", cause: ["No monitor is tripped", counts] };
}

function showHealth(state) {
  const health = healthOf(state);
  byId("status").dataset.level = health.level;
  show("health", health.headline);
  show("faults", sentences([...health.cause, state.masked.length && `Masked: ${state.masked.join(", ")}`]));
  show("needed", sentences(health.needed ?? []));
  showAlarm(health);
}
