"use strict";
// Sends commands, shows their answers, and disables those that the instrument says it would refuse.

const REPEAT_MS = 500;
// Bad news stays up longer than good news.
const GOOD_ANSWER_MS = 4000;
const BAD_ANSWER_MS = 15000;

// The instrument refuses a command that a later one from this page has overtaken.
const sender = crypto.getRandomValues(new Uint32Array(2)).join("-");
let commandNumber = 0;
let sendingSafe = false;
let answerTimer;

// Safe is outside these, and so is never disabled. A touch screen shows no title, so the reasons are also written out.
function showRefusals({ refusals, ending }) {
  const refused = new Map();
  for (const button of byId("controls").querySelectorAll("[data-command], [name=move]")) {
    const reason = ending ? "the run has ended" : refusals[button.dataset.command ?? button.name];
    button.disabled = Boolean(reason);
    button.title = reason ? `${words(reason)}.` : "";
    if (reason) refused.set(reason, [...refused.get(reason) ?? [], button.textContent]);
  }
  show("refusals", [...refused].map(([reason, names]) => `${names.join(", ")}: ${reason}.`).join(" "));
}

// The kind is "done", "pending" or "failed". What is pending stays up until the next answer.
function showAnswer(text, kind) {
  Object.assign(byId("answer"), { textContent: text, hidden: false, className: `banner ${kind}` });
  clearTimeout(answerTimer);
  const hideAfterMs = kind === "done" ? GOOD_ANSWER_MS : BAD_ANSWER_MS;
  if (!kind.startsWith("pending")) answerTimer = setTimeout(() => { byId("answer").hidden = true; }, hideAfterMs);
}

function showReply({ outcome, text, value }, name) {
  if (outcome === "accepted") return showAnswer(`${name}: under way…`, "pending");
  if (outcome !== "completed") return showAnswer(`${name}: ${outcome}, because ${text}.`, "failed");
  showAnswer(`${name}: completed${value === null ? "" : `. The value is ${value}`}.`, "done");
  pollSoon();
}

const post = (command, run) => ask("api/commands", { command, sender, number: ++commandNumber, run });

// A stalled or restarting process drops requests, so safe is sent until it is on disk or refused.
async function sendSafe() {
  // The first try is for whatever runs now. A later one must not reach the next run.
  const pressedIn = heard?.run ?? "unknown";
  for (let run; ; run = pressedIn) {
    let trouble = "no answer yet";
    try {
      const reply = await post("safe", run);
      if (reply.outcome !== "accepted") return showReply(reply, "safe");
      trouble = "the drive is off, but that is not on disk yet";
    } catch (error) {
      if (error.cause < 500) return showAnswer(`safe: refused, and not sent again. ${error.message}`, "failed");
      if (heard?.ending) return showAnswer("safe: not sent again. The run has ended.", "failed");
    }
    showAnswer(`safe: ${trouble}. Sending it again until it is acknowledged.`, "pending urgent");
    await pause(REPEAT_MS);
  }
}

async function sendAndFollow(command, name) {
  const number = commandNumber + 1;
  let reply = await post(command);
  if (!sendingSafe) showReply(reply, name);
  while (reply.outcome === "accepted") {
    await pause(REPEAT_MS);
    reply = await ask(`api/outcome?ticket=${reply.ticket}`);

    // A stop or safe that interrupted it has its own answer.
    const isOvertaken = reply.reason === "interrupted" && commandNumber > number;
    if (reply.outcome !== "accepted" && !sendingSafe && !isOvertaken) showReply(reply, name);
  }
}

async function send(command, name = command.trim()) {
  if (sendingSafe) return showAnswer("Safe is still being sent. Other commands wait for that.", "pending urgent");
  if (name.toLowerCase() === "safe") {
    sendingSafe = true;
    await sendSafe();
    sendingSafe = false;
    return;
  }
  try {
    await sendAndFollow(command, name);
  } catch (error) {
    const isRefusal = error.cause && error.cause !== 404;
    const text = isRefusal ? error.message : `${name}: no answer. It may still act, so look at the events.`;
    if (!sendingSafe) showAnswer(text, "failed");
  }
}

for (const button of document.querySelectorAll("[data-command]")) {
  button.addEventListener("click", () => send(button.dataset.command));
}
onSubmit("move", () => {
  const angleDeg = byId("degrees").valueAsNumber;
  send(`move ${angleDeg * Math.PI / 180}`, `move to ${angleDeg}°`);
});
onSubmit("typed", () => send(byId("words").value));
byId("answer").addEventListener("click", () => { byId("answer").hidden = true; });
