"use strict";
// The console's token, which is kept for as long as the tab is open.

// Any other character cannot be in a token, nor be sent in a header.
const isToken = text => /^[!-~]+$/.test(text ?? "");

function storedToken() {
  const token = sessionStorage.getItem("token");
  return isToken(token) ? token : null;
}

function noteSignIn(token, isAccepted) {
  // An answer to a request from before the last sign-in says nothing of the present token.
  if (token !== storedToken()) return;
  byId("login").hidden = isAccepted;
  if (isAccepted || !token) return;
  sessionStorage.removeItem("token");
  show("token-problem", "That token is wrong. The right one is in the file that web.token_file names.");
}

onSubmit("login", () => {
  // Mail and chat programs put curly quotes round what is pasted from them.
  const token = byId("token").value.replace(/^[\s“”„‘’«»]+|[\s“”„‘’«»]+$/g, "");
  show("token-problem", isToken(token) ? "" : "That is not the token, which is plain ASCII with no spaces.");
  if (isToken(token)) sessionStorage.setItem("token", token);
  pollSoon();
});
