// Runs a search and shows what it found.

import { clipPath, get, sendForm } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { counted, duration, hundredths } from "../core/numbers.js";
import { changed, link, numberIn } from "../core/router.js";
import { rereadQueryFile } from "../files/query-files.js";
import { isWhole, resultCard } from "../parts/cards.js";
import { button } from "../parts/controls.js";
import { emptyState, failure, loading, warnings } from "../parts/messages.js";
import { SHORTEST, fitted, rangeFields } from "../player/range.js";
import { loadPreview } from "../stage/loading.js";
import { spliced } from "../stage/splice.js";
import { thumbnails } from "../stage/thumbnail.js";

const LONGEST_LOOP = 30; // seconds of a match that its card plays
const LEAD_SECONDS = 1.2; // on each side of a transition
const SLOW_MS = 2500;
const SLOW = "Still searching. The first search of each kind prepares the whole library.";
const NARROWING = { label: null, tag: null, max_distance: null, tolerance: null };

export function kindOf(params) {
  return params.has("clip") && ["poses", "transitions"].includes(params.get("find")) ? params.get("find") : "motion";
}

export function searchResults(subject, viewSignal) {
  const element = h("div.results", loading("Searching…"));
  const summary = h("span.quiet", { role: "status" });
  let [asking, showing] = [null, null];

  /** The last results keep playing, dimmed, until the next have come. */
  async function show(params, range, options) {
    asking?.abort();
    const own = (asking = new AbortController());
    const signal = AbortSignal.any([viewSignal, own.signal]);
    element.ariaBusy = "true";
    const patience = setTimeout(() => fill(summary, SLOW), SLOW_MS);
    const answer = await ask(subject, params, range, options, signal).catch((error) => ({ error }));
    clearTimeout(patience);
    if (signal.aborted) return;
    showing?.abort();
    showing = new AbortController();
    element.ariaBusy = null;
    summary.textContent = answer.error ? "" : summaryOf(answer);
    if (answer.error) {
      const plain = link("search", { clip: params.get("clip"), file: params.get("file"), take: params.get("take") });
      fill(
        element,
        failure(answer.error, () => show(params, range, options), button("Reset the search", { href: plain })),
      );
      return;
    }
    const thumbnail = thumbnails(AbortSignal.any([viewSignal, showing.signal]));
    const card = (result) => resultCard(result, thumbnail, ...PRESENTATIONS[kindOf(params)](result, params, subject));
    const grid = h("ol.grid", { "aria-label": "Results" }, answer.results.map(card));
    const doubts = [...subject.warnings, ...answer.warnings];
    const reread = () => rereadQueryFile(params.get("file"), doubts);
    fill(
      element,
      warnings(doubts),
      !subject.clip && doubts.length > 0 && h("p", button("Reading options", { kind: "text" }, reread)),
      answer.results.length ? grid : nothingFound(params),
    );
  }
  return { element, summary, show };
}

async function ask({ clip, fields }, params, range, options, signal) {
  const kind = kindOf(params);
  if (kind === "motion") {
    const query = { ...options, ...rangeFields(range) };
    return clip
      ? get(clipPath(clip.id, "/similar"), query, { signal })
      : sendForm("POST", "/v1/search", { ...fields, ...query }, { signal });
  }
  const time = numberIn(params, "time") ?? (kind === "poses" ? 0 : null);
  return get(clipPath(clip.id, `/${kind}`), { ...options, time }, { signal });
}

function summaryOf({ results, stats }) {
  const took = stats.took_ms < 1000 ? `${Math.ceil(stats.took_ms)} ms` : duration(stats.took_ms / 1000);
  return `${counted(results.length, "result")} from ${counted(stats.clips, "clip")} in ${took}`;
}

// For each kind of search, what a result's thumbnail shows and where its card leads.
const PRESENTATIONS = {
  motion(result, params) {
    const { clip_id: id, start, end, mirrored } = result;
    const part = rangeFields(isWhole(result) ? null : fitted(start, end, result.duration));
    const match = { match: id, match_start: part.start, match_end: part.end, mirrored };
    const load = (signal) => loadPreview(id, start, Math.min(end, start + LONGEST_LOOP), { signal });
    return [
      { load },
      {
        open: link("clip", { id, ...part }),
        more: searchFrom(params, id, part),
        compare: link("compare", changed(params, match)),
      },
    ];
  },

  poses({ clip_id: id, start, duration: whole }, params) {
    const load = (signal) =>
      loadPreview(id, Math.min(start, Math.max(0, whole - SHORTEST)), Math.min(whole, start + SHORTEST), { signal });
    const time = hundredths(start);
    return [
      { load, still: start },
      { open: link("clip", { id, time }), more: searchFrom(params, id, { time }) },
    ];
  },

  transitions({ clip_id: id, start, duration: whole, from_time: leave, mirrored }, params, subject) {
    async function load(signal) {
      const [from, to] = [Math.max(0, leave - LEAD_SECONDS), Math.min(subject.duration, leave + SHORTEST)];
      const [before, after] = await Promise.all([
        loadPreview(subject.clip.id, from, to, { signal }),
        loadPreview(id, Math.max(0, start - SHORTEST), Math.min(whole, start + 2 * LEAD_SECONDS), { signal }),
      ]);
      return spliced(before, leave, mirrored ? after.mirrored() : after, start);
    }
    const time = hundredths(start);
    return [{ load }, { open: link("clip", { id, time }), more: searchFrom(params, id, { find: null, time: null }) }];
  },
};

/** The same search, from another clip. */
function searchFrom(params, clip, fields) {
  return link("search", changed(params, { clip, file: null, take: null, start: null, end: null, ...fields }));
}

function nothingFound(params) {
  if (Object.keys(NARROWING).some((name) => params.has(name))) {
    const widen = button("Remove the filters", { href: link("search", changed(params, NARROWING)) });
    return emptyState("search", "Nothing passes the filters", "Widen them to see the nearest clips.", widen);
  }
  return emptyState("search", "Nothing was found", "Import more clips, or search for a shorter range.");
}
