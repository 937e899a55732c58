// The list of keyboard shortcuts.

import { h } from "../core/dom.js";
import { ask } from "./dialog.js";

const SHORTCUTS = [
  [["/"], "Search the library by words"],
  [["Space"], "Play or pause"],
  [["←", "→"], "Step one frame; with Shift, ten"],
  [["I", "O"], "Start or end the range at the playhead"],
  [["X"], "Clear the range"],
  [["F"], "Find motion like this clip or range"],
  [["W", "A", "S", "D"], "Orbit, while the picture has the focus"],
  [["+", "−"], "Zoom, while the picture has the focus"],
  [["?"], "Show this list"],
];

export function showShortcuts() {
  const rows = SHORTCUTS.map(([keys, effect]) => [
    h(
      "dt",
      keys.map((key) => h("kbd", key)),
    ),
    h("dd", effect),
  ]);
  return ask({ title: "Keyboard shortcuts", body: h("dl.facts", rows), confirm: "Close", cancel: null });
}
