// A search: the query and its options at the side, the results beside them.

import { get } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { duration, hundredths, moment } from "../core/numbers.js";
import { changed, go, link, numberIn, setTitle } from "../core/router.js";
import { refreshStats } from "../core/stats.js";
import { labelChip } from "../parts/cards.js";
import { button, field, select } from "../parts/controls.js";
import { player } from "../player/player.js";
import { rangeFields, rangeIn } from "../player/range.js";
import { optionsForm } from "./search-options.js";
import { kindOf, searchResults } from "./search-results.js";
import { loadSubject, withQueryFile } from "./subject.js";

const KINDS = { motion: "Similar motion", poses: "Similar poses", transitions: "Transitions" };
const OF_MOMENTS = { find: null, time: null };

export const searchView = withQueryFile(async ({ root, params: first, signal }) => {
  const [subject, vocabulary] = await Promise.all([
    loadSubject(first, signal),
    get("/v1/labels", {}, { signal }),
    refreshStats(signal),
  ]);
  let params = first;
  const change = (fields) => go("search", changed(params, fields));
  const playhead = () => hundredths(Math.min(clock.time, subject.duration - 0.005));

  function onRange(range) {
    // A first range switches to searching inside takes, since a moment is wanted wherever it occurs.
    const inside = range && !params.has("end") && !params.has("method");
    change({ ...rangeFields(range), ...OF_MOMENTS, ...(inside && { scope: "segment" }) });
  }
  const { element: viewer, clock, face } = player({ subject, compact: true, onRange, signal });
  const options = optionsForm(vocabulary, change);
  const results = searchResults(subject, signal);
  const tabs = Object.entries(KINDS).map(([kind, title]) => {
    const atPlayhead = () => ({ find: kind, time: playhead(), start: null, end: null });
    const onclick = () => change(kind === "motion" ? OF_MOMENTS : atPlayhead());
    return h("button", { type: "button", "data-kind": kind, onclick }, title);
  });
  const kinds = h("div.tabs", { role: "group", "aria-label": "What to find" }, subject.clip ? tabs : tabs[0]);
  const timeBar = h("div.time-bar");

  function update(next) {
    if (["clip", "file", "take"].some((name) => next.get(name) !== first.get(name))) return false;
    params = next;
    const [kind, time] = [kindOf(params), numberIn(params, "time")];
    const range = kind === "motion" ? rangeIn(params, subject.duration) : null;
    const held = kind !== "motion" && time !== null;
    clock.set({ range, ...(held && { time, playing: false }) });
    if (range && (clock.time < range[0] || clock.time > range[1])) clock.set({ time: range[0] });
    face(...(held ? [time, time] : (range ?? [])));
    for (const tab of tabs) tab.ariaPressed = String(tab.dataset.kind === kind);
    fill(timeBar, kind !== "motion" && timeChoices(kind, time, (chosen) => change({ time: chosen }), playhead));
    options.show(params, kind);
    return results.show(params, range, options.fields(params, kind));
  }

  setTitle(`Like ${subject.name}`);
  fill(
    root,
    h(
      "div.with-query",
      h("aside.query", queryHeading(subject, change), viewer, options.element),
      h("div.found", h("div.toolbar", kinds, results.summary), timeBar, results.element),
    ),
  );
  await update(first);
  return { update };
});

function queryHeading({ name, clip, take, takes, duration: seconds }, change) {
  const title = clip ? h("a", { href: link("clip", { id: clip.id }), title: "Open in the viewer" }, name) : name;
  const onchange = ({ target }) => change({ take: target.value, start: null, end: null });
  return [
    h(
      "div.query-heading",
      h("h1", h("small", clip ? "Query" : "Query file"), title),
      labelChip(clip?.label),
      h("span.quiet", duration(seconds)),
    ),
    takes?.length > 1 &&
      field(
        "Take",
        select(
          takes.map((one) => [one, one]),
          { value: take, onchange },
        ),
      ),
  ];
}

function timeChoices(kind, time, choose, playhead) {
  const where = time === null && kind === "transitions" ? "anywhere in the clip" : moment(time ?? 0);
  return [
    h("p", kind === "poses" ? "The pose at " : "Leaving from ", h("b", where)),
    button("Use the playhead", {}, () => choose(playhead())),
    kind === "transitions" && time !== null && button("From anywhere", {}, () => choose(null)),
  ];
}
