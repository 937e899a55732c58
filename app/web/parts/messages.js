// Loading, empty and error states, warnings, and passing notices.

import { h } from "../core/dom.js";
import { button } from "./controls.js";
import { icon } from "./icons.js";

const NOTICE_MS = { done: 4000, error: 12_000 };

// Where the API's remedy speaks to programmers, this one speaks to the user of the app.
const REMEDIES = {
  clip_not_found: "This clip is not in the library. It may have been deleted.",
  model_missing: "This method has no model in use. Train or activate one under Models.",
  no_labels: "There are no other labelled clips to go by yet. Label a few, and try again.",
};

const notices = h("div.notices", { role: "status" });
document.body.append(notices);

export function explained({ code, message }) {
  if (code === "query_too_long") return `${message.split(". ")[0]}. Drag a shorter range on the timeline.`;
  return REMEDIES[code] ?? message;
}

export function loading(text = "Loading…") {
  return h("div.state.loading", { role: "status" }, h("span.spinner"), text);
}

export function emptyState(iconName, title, text, ...actions) {
  return h("div.state", icon(iconName), h("h2", title), h("p", text), h("div.buttons", actions));
}

/** `retry` is offered where trying again can help; `actions` take the place of the way back to the library. */
export function failure(error, retry, ...actions) {
  if (error.status === undefined) reportError(error); // not the server's answer, but a fault of ours
  const passing = !error.status || error.status >= 429;
  const ways = [
    passing && button("Try again", { kind: "primary" }, retry),
    error.code === "model_missing" && button("Train a model", { kind: "primary", href: "#/models" }),
    actions.length ? actions : button("Go to the library", { href: "#/library" }),
  ];
  const state = emptyState("warning", "That did not work", explained(error), ways);
  state.setAttribute("role", "alert");
  return state;
}

export function warnings(sentences) {
  return sentences.map((sentence) => h("p.note.warning", icon("warning"), h("span", sentence)));
}

export function notify(text, kind = "done") {
  const notice = h(`p.notice.${kind}`, icon(kind === "done" ? "check" : "warning"), h("span", text));
  notices.append(notice);
  setTimeout(() => notice.remove(), NOTICE_MS[kind]);
}

/** Wraps an event handler so that its failure is shown. */
export function reporting(action) {
  return async (...given) => {
    try {
      await action(...given);
    } catch (error) {
      if (error.name !== "AbortError") notify(explained(error), "error");
    }
  };
}
