"use strict";
// What every part of the console uses. Text from the instrument only ever goes into textContent.

const TIMEOUT_MS = 4000;

const byId = id => document.getElementById(id);
const words = name => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// Writing the same text again would drop the reader's selection, and make a screen reader repeat it.
function show(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

function onSubmit(id, action) {
  byId(id).addEventListener("submit", event => {
    event.preventDefault();
    action();
  });
}

// A reply that is an error is thrown, with its status as the cause. An error with no cause means that none came.
async function request(path, body) {
  const token = storedToken();
  const response = await fetch(path, {
    method: body ? "POST" : "GET",
    headers: {
      ...(token && { Authorization: `Bearer ${token}` }),
      ...(body && { "Content-Type": "application/json" }),
    },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  noteSignIn(token, response.status !== 401);
  const { error } = response.ok ? {} : await response.clone().json();
  if (error) throw new Error(response.status === 401 ? "Enter the token first." : error, { cause: response.status });
  return response;
}

const ask = async (path, body) => (await request(path, body)).json();
const pause = ms => new Promise(resolve => setTimeout(resolve, ms));
