"use strict";
// A field for each parameter, and what is to be known of its value.

function addParameter(name) {
  const form = append(byId("parameters"), "form", { id: `set-${name}` });
  append(form, "label", { textContent: name, htmlFor: `parameter-${name}` });
  const field = append(form, "input", { id: `parameter-${name}`, type: "number", step: "any", required: true });
  append(form, "button", { textContent: "Set", ariaLabel: `Set ${name}` });
  append(form, "p", { id: `standing-${name}`, className: "detail" });
  field.addEventListener("input", () => { field.dataset.edited = "yes"; });
  onSubmit(form.id, async () => {
    await send(`set ${name} ${field.valueAsNumber}`);
    delete field.dataset.edited;
  });
}

function showParameters(parameters) {
  for (const { name, value, next, saved } of parameters) {
    if (!byId(`set-${name}`)) addParameter(name);
    const field = byId(`parameter-${name}`);
    if (!field.dataset.edited && field.valueAsNumber !== next) field.value = next;
    show(`standing-${name}`, sentences([
      value !== next && `${formatNumber(value)} is in force until this period ends, or until Stop and Start`,
      saved !== next && `Not saved: a restart goes back to ${formatNumber(saved)}`,
    ]));
  }
}
