"use strict";
// The commands that wait on board. The card is hidden while there is nothing to say.

let scheduleKey = null;

function addEntry({ id, unix_s: unixS, command }) {
  const row = byId("schedule").insertRow();
  for (const text of [momentText([[0, 0]], unixS), command]) row.insertCell().textContent = text;
  const button = Object.assign(document.createElement("button"), { textContent: "Delete" });
  button.setAttribute("aria-label", `Delete ${command}, entry ${id}`);
  button.addEventListener("click", () => send(`unschedule ${id}`));
  row.insertCell().append(button);
}

async function refreshSchedule({ session, scheduleChanges }) {
  const key = JSON.stringify([session, scheduleChanges, timeZone.local]);
  if (key === scheduleKey) return;
  const { enabled, entries } = await ask("api/schedule");
  byId("schedule").replaceChildren();
  entries.forEach(addEntry);
  const disabled = "It is disabled, and drops each entry as it comes due. Send enable_schedule.";
  show("schedule-state", enabled ? `${counted(entries.length, "command")} to come.` : disabled);
  byId("schedule-card").hidden = enabled && !entries.length;
  scheduleKey = key;
}
