"use strict";
// Adds a note to the run, and lists the notes that stand, newest first.

let notesKey = null;

async function refreshNotes({ session, panel: { clock, notesStamp } }) {
  const key = JSON.stringify([session, notesStamp, timeZone.local]);
  if (key === notesKey) return;
  const notes = await ask("api/notes");
  byId("notes").replaceChildren();
  for (const note of notes.filter(each => !each.withdrawn_utc)) {
    const until = note.to_s > note.from_s ? ` to ${momentText(clock, note.to_s)}` : "";
    const row = byId("notes").insertRow(0);
    for (const text of [momentText(clock, note.from_s) + until, note.exclude ? "excluded" : "", note.text]) {
      row.insertCell().textContent = text;
    }
  }
  notesKey = key;
}

onSubmit("note", async () => {
  const body = {
    text: byId("note-text").value,
    last_s: MINUTE_S * (byId("note-minutes").valueAsNumber || 0),
    exclude: byId("note-exclude").checked,
  };
  try {
    const note = await ask("api/notes", body);
    byId("note").reset();
    showAnswer(`Note ${note.number} is stored.`, "done");
    pollSoon();
  } catch (error) {
    showAnswer(error.cause ? error.message : "No answer. The note may be stored all the same.", "failed");
  }
});
