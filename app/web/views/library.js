// The library: a grid of clips, with word search, filters and endless scrolling.

import { get, library } from "../core/api.js";
import { fill, h, onKeys } from "../core/dom.js";
import { counted } from "../core/numbers.js";
import { go, link, setTitle } from "../core/router.js";
import { may } from "../core/stats.js";
import { FORMATS } from "../files/pairing.js";
import { clipCard } from "../parts/cards.js";
import { button, choose, select, vocabularyChoices } from "../parts/controls.js";
import { icon } from "../parts/icons.js";
import { emptyState, failure, loading } from "../parts/messages.js";
import { thumbnails } from "../stage/thumbnail.js";

const PAGE = 60;
const TYPING_MS = 220;

let lastListing = null; // so that Back returns to the same place in a long scroll
library.addEventListener("change", () => (lastListing = null));

export async function libraryView({ root, params, signal, returning }) {
  setTitle("Library");
  const filters = filterBar(await get("/v1/labels", {}, { signal }), signal);
  const total = h("span.quiet", { role: "status" });
  const content = h("div");
  fill(root, h("div.toolbar", h("h1", "Library"), total, filters.element), content);

  let current = null;
  function update(next, resume = false) {
    current?.abort();
    current = new AbortController();
    const query = { q: next.get("q"), label: next.getAll("label"), tag: next.getAll("tag") };
    const key = JSON.stringify(query);
    if (!resume || lastListing?.key !== key) lastListing = { key, query, items: [], total: null, cursor: null };
    filters.show(next);
    fill(content, endlessGrid(lastListing, total, AbortSignal.any([signal, current.signal])));
    scrollTo(0, 0);
    return true;
  }
  update(params, returning);
  return { update };
}

function filterBar(vocabulary, signal) {
  let typing = null;
  const apply = (replace) => {
    clearTimeout(typing);
    go("library", { q: words.value, label: label.value, tag: tag.value }, { replace });
  };
  const words = h("input", {
    type: "search",
    maxlength: 500,
    placeholder: "Search names, labels, tags and notes",
    "aria-label": "Search by words",
    oninput: () => {
      clearTimeout(typing);
      typing = setTimeout(() => apply(location.hash.includes("q=")), TYPING_MS);
    },
  });
  const menu = (name, any, counts) =>
    select(vocabularyChoices(any, counts), { "aria-label": name, onchange: () => apply(false) });
  const [label, tag] = [menu("Label", "All labels", vocabulary.labels), menu("Tag", "All tags", vocabulary.tags)];
  signal.addEventListener("abort", () => clearTimeout(typing));
  onKeys({ "/": () => words.focus() }, signal);

  function show(params) {
    if (document.activeElement !== words || !params.get("q")) words.value = params.get("q") ?? "";
    choose(label, params.get("label") ?? "");
    choose(tag, params.get("tag") ?? "");
    for (const one of [label, tag]) one.hidden = one.options.length < 2;
  }
  return { element: h("div.filters", { role: "search" }, h("div.words", icon("search"), words), label, tag), show };
}

function endlessGrid(listing, total, signal) {
  const thumbnail = thumbnails(signal);
  const cards = (clips) => clips.map((clip) => clipCard(clip, thumbnail));
  const grid = h("ul.grid", { "aria-label": "Clips" }, cards(listing.items));
  const foot = h("div.grid-foot");
  const nearEnd = new IntersectionObserver((entries) => entries.at(-1).isIntersecting && loadMore(), {
    rootMargin: "900px",
  });
  signal.addEventListener("abort", () => nearEnd.disconnect());

  function settle() {
    total.textContent = counted(listing.total, "clip");
    fill(foot, listing.total === 0 && nothingHere(listing.query));
    if (listing.cursor) nearEnd.observe(foot);
  }

  async function loadMore() {
    nearEnd.disconnect();
    fill(foot, loading());
    try {
      const page = await get("/v1/clips", { ...listing.query, limit: PAGE, cursor: listing.cursor }, { signal });
      Object.assign(listing, { items: [...listing.items, ...page.items], total: page.total, cursor: page.next_cursor });
      grid.append(...cards(page.items));
      settle();
    } catch (error) {
      if (!signal.aborted) fill(foot, failure(error, loadMore));
    }
  }

  if (listing.total === null) loadMore();
  else settle();
  return [grid, foot];
}

function nothingHere({ q, label, tag }) {
  if (q || label.length || tag.length) {
    const clear = button("Show all clips", { href: link("library") });
    return emptyState(
      "search",
      "No clip matches",
      "Try fewer words or filters, or search with a motion file instead.",
      clear,
    );
  }
  if (!may("write")) return emptyState("folder", "The library is empty", "Importing needs a key with the role write.");
  const start = button("Import clips", { kind: "primary", icon: "upload", href: link("import") });
  return emptyState(
    "folder",
    "The library is empty",
    `Drop files or folders anywhere on this page: ${FORMATS}.`,
    start,
  );
}
