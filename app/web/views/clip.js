// One clip: the viewer, the searches that start from it, and its record.

import { fill, h, onKeys } from "../core/dom.js";
import { hundredths, span } from "../core/numbers.js";
import { changed, go, numberIn, setTitle } from "../core/router.js";
import { button } from "../parts/controls.js";
import { player } from "../player/player.js";
import { rangeFields, rangeIn } from "../player/range.js";
import { clipRecord } from "./clip-record.js";
import { clipSubject } from "./subject.js";

export async function clipView({ root, params, signal }) {
  const id = params.get("id");
  const subject = await clipSubject(id, signal);
  const onRange = (range) => go("clip", changed(params, { ...rangeFields(range), time: null }), { replace: true });
  const { element, clock, face } = player({ subject, onRange, signal });

  const findSimilar = () => go("search", { clip: id, ...rangeFields(clock.range), scope: clock.range && "segment" });
  const findAtPlayhead = (find) => () => go("search", { clip: id, find, time: hundredths(clock.time) });
  const similar = button("", { kind: "primary", icon: "search" }, findSimilar);
  const searches = h(
    "div.searches",
    similar,
    button(
      "Similar poses",
      { icon: "pose", title: "The pose at the playhead, in other clips" },
      findAtPlayhead("poses"),
    ),
    button(
      "Transitions",
      { icon: "transition", title: "Clips that can carry on from the playhead" },
      findAtPlayhead("transitions"),
    ),
  );
  clock.addEventListener("change", () => {
    similar.lastChild.textContent = clock.range ? `Find this moment (${span(...clock.range)})` : "More like this";
  });
  onKeys({ f: findSimilar }, signal);

  function update(next) {
    if (next.get("id") !== id) return false;
    const [range, time] = [rangeIn(next, subject.duration), numberIn(next, "time")];
    clock.set({ range, ...(time !== null && { time, playing: false }) });
    return true;
  }
  update(params);
  if (clock.range) clock.set({ time: clock.range[0] });
  face(...(clock.range ?? (params.has("time") ? [clock.time, clock.time] : [])));
  setTitle(subject.name);
  fill(root, h("div.with-side", element, clipRecord(subject.clip, searches, signal)));
  return { update };
}
