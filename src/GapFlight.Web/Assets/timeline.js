"use strict";
// Gives the report's timeline as many ticks as its width has room for, at the times that the charts would choose.

// A page does not know its paper as printing begins. The timeline has this much of A4 or Letter.
const TIMELINE_ON_PAPER_PX = 560;

function drawTimelineTicks(timeline, paperPx) {
  const endS = Number(timeline.dataset.endS);
  const [rules, ticks] = [".rules", ".ticks"].map(part => timeline.querySelector(part));
  const widthPx = paperPx ?? ticks.clientWidth;
  const most = Math.max(2, widthPx / LEAST_TICK_SPACE_PX);

  // Ticks can crowd where a restart has changed the clock.
  let freeFromPx = -Infinity;
  const fitting = timeTicks(JSON.parse(timeline.dataset.clock), 0, endS, most).filter(({ timeS, label }) => {
    const centrePx = widthPx * timeS / endS;
    if (centrePx - widthOf(label) / 2 < freeFromPx) return false;
    freeFromPx = centrePx + widthOf(label) / 2 + LABEL_GAP_PX;
    return true;
  });

  rules.replaceChildren();
  ticks.replaceChildren();
  withoutRepeats(fitting.map(tick => tick.label)).forEach((label, i) => {
    const left = `${100 * fitting[i].timeS / endS}%`;
    append(rules, "i").style.left = left;
    append(ticks, "span", { textContent: label }).style.left = left;
  });
}

for (const timeline of document.querySelectorAll(".timeline")) {
  new ResizeObserver(() => drawTimelineTicks(timeline)).observe(timeline);
  addEventListener("beforeprint", () => drawTimelineTicks(timeline, TIMELINE_ON_PAPER_PX));
  addEventListener("afterprint", () => drawTimelineTicks(timeline));
}
