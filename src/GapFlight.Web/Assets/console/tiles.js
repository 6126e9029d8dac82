"use strict";
// The figures at the top of the console.

// An angle that rounds to zero loses its minus sign.
const degrees = angleRad => `${(angleRad * 180 / Math.PI).toFixed(4).replace(/^-(0\.0+)$/, "$1")}°`;

function showResults({ panel, periods_used: used, periods_flagged: flagged }) {
  for (const axis of ["y", "z"]) {
    show(`latest-${axis}`, panel[axis]?.latest ?? "No result yet");
    show(`mean-${axis}`, panel[axis]?.mean ?? "not known yet");
  }
  const known = panel.latestEndS !== null;
  const ended = known ? `Period ended at ${momentText(panel.clock, panel.latestEndS)}` : "It takes one good period";
  const outdated = known && panel.lastFlags !== "";
  show("latest-when", outdated ? `${ended}. Later ones are flagged` : ended);
  byId("tiles").classList.toggle("outdated", outdated);
  show("used", `${counted(used, "period")} in the mean, ${flagged} flagged`);
}

function showTime(clock, nowS) {
  const dated = offsetAt(clock, nowS) !== null;
  show("now", momentText(clock, nowS));
  show("time", dated ? `${zoneName()}, run time ${durationText(nowS, 2)}` : "run time, on a virtual clock");
}

function showTiles(state) {
  const { housekeeping: now, panel } = state;
  show("name", state.name);
  show("rig", `On ${state.rig}`);
  showResults(state);
  if (!now) return;

  showTime(panel.clock, now.t_s);
  const angle = now.angle_rad === null ? "an unknown angle" : degrees(now.angle_rad);
  show("mode", panel.measuring ? "Measuring" : words(panel.ending ? "ended" : now.mode));
  show("angle", `${panel.measuring ? now.mode : "stage"} at ${angle}`);
  show("temperature", now.temperature_c === null ? "Unknown" : `${now.temperature_c.toFixed(2)} °C`);
  const due = panel.nextResultS !== null && !panel.ending;
  const skipped = panel.periodIsSpoilt ? ", since this period is spoilt" : "";
  show("next", due ? `in ${durationText(panel.nextResultS - now.t_s, 2)}` : "None");
  show("next-when", due ? `at ${momentText(panel.clock, panel.nextResultS)}${skipped}` : "until it measures");
}
