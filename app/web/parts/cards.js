// Cards: a clip of the library, and a result of a search.

import { h, setVariables } from "../core/dom.js";
import { distance, duration, hundredths, moment, span } from "../core/numbers.js";
import { link } from "../core/router.js";
import { loadPreview } from "../stage/loading.js";
import { button } from "./controls.js";

const PREVIEW_SECONDS = 8;

/** `instead` overrules parts of the card. Long takes show their middle, as they tend to begin with standing about. */
export function clipCard(clip, thumbnail, instead = {}) {
  const start = Math.max(0, hundredths((clip.duration - PREVIEW_SECONDS) / 2));
  const end = Math.min(clip.duration, start + PREVIEW_SECONDS);
  const { description } = clip.metadata;
  const folder = clip.id.slice(0, Math.max(0, clip.id.lastIndexOf(":"))).replaceAll(":", " / ");
  return card({
    picture: thumbnail({ load: (signal) => loadPreview(clip.id, start, end, { fps: clip.fps, signal }) }),
    clip,
    href: link("clip", { id: clip.id }),
    corners: h("span.badge.end", duration(clip.duration)),
    line:
      (typeof description === "string" && description) ||
      clip.tags.join(", ") ||
      (folder && `in ${folder}`) ||
      clip.format.toUpperCase(),
    actions: moreLikeThis(clip.name, link("search", { clip: clip.id })),
    ...instead,
  });
}

/** `show` is for the thumbnail; `links` has `open`, `more` and perhaps `compare`. */
export function resultCard(result, thumbnail, show, links) {
  const { name, start, end } = result;
  const where = h("div.where", h("i"));
  return card({
    picture: [
      thumbnail(show),
      !isWhole(result) && setVariables(where, { from: start / result.duration, to: end / result.duration }),
    ],
    clip: { id: result.clip_id, name, label: result.label },
    href: links.open,
    corners: [h("span.badge.rank", { title: "Rank" }, result.rank), result.mirrored && h("span.badge.end", "Mirrored")],
    line: [
      h("span", placeOf(result, show)),
      h(
        "span.distance",
        { title: "Distance: lower is more alike" },
        h("span.unseen", "distance "),
        distance(result.distance),
      ),
    ],
    actions: [
      links.compare &&
        button("Compare", { icon: "compare", href: links.compare, "aria-label": `Compare with ${name}` }),
      moreLikeThis(name, links.more),
    ],
  });
}

export const labelChip = (label) => label && h("span.label", { title: label }, label);

export const isWhole = (result) => result.end - result.start > result.duration - 0.05;

function placeOf(result, { still }) {
  const { start, end, from_time: leave, duration: whole } = result;
  if (leave != null) return `from ${moment(leave)} into ${moment(start)}`;
  if (still != null) return `at ${moment(start)} of ${duration(whole)}`;
  return isWhole(result) ? `whole clip, ${duration(whole)}` : `${span(start, end)} of ${duration(whole)}`;
}

function moreLikeThis(name, href) {
  return button("More like this", { icon: "search", href, "aria-label": `More like this: ${name}` });
}

function card({ picture, clip, href, corners, line, actions }) {
  return h(
    "li.card",
    h("div.picture", picture, corners),
    h("div.caption", h("h3", h("a", { href, title: clip.id }, clip.name)), labelChip(clip.label), h("p", line)),
    h("div.card-actions", actions),
  );
}
