// A card's looping picture. It loads, holds pixels and plays only while it is on screen.

import { h } from "../core/dom.js";
import { preferences } from "../core/preferences.js";
import { drawScene } from "./scene.js";
import { everyFrame } from "./ticker.js";

const SETTLE_MS = 70; // a card that only scrolls past loads nothing
const STILL_SHARE = 0.45; // how far in a picture rests while nothing plays

/** Makes the thumbnails of one view. They stop when `signal` aborts. */
export function thumbnails(signal) {
  const shows = new WeakMap(); // by element
  const playing = new Map(); // element -> AbortController
  const sizes = new WeakMap();

  const resizes = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries)
      sizes.set(target, { width: contentRect.width, height: contentRect.height });
  });
  const crossings = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) (isIntersecting ? start : stop)(target);
  });
  signal.addEventListener("abort", () => {
    crossings.disconnect();
    for (const element of playing.keys()) stop(element);
  });

  async function start(element) {
    if (playing.has(element)) return;
    const life = new AbortController();
    playing.set(element, life);
    resizes.observe(element);
    try {
      await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
      life.signal.throwIfAborted();
      const show = shows.get(element);
      const track = await show.load(life.signal);
      life.signal.throwIfAborted();
      play(element, track, show, () => sizes.get(element), life.signal);
    } catch (error) {
      if (life.signal.aborted) return;
      element.dataset.state = "failed";
      element.replaceChildren(h("span", { title: error.message }, "The preview did not load"));
    }
  }

  function stop(element) {
    playing.get(element)?.abort();
    playing.delete(element);
    resizes.unobserve(element);
    element.dataset.state = "idle";
    element.replaceChildren();
  }

  /** `show` is `{load(signal), still}`: what gives the track, and a time at which to hold it instead of playing. */
  return (show) => {
    const element = h("div.thumbnail", { "data-state": "idle", "aria-hidden": "true" });
    shows.set(element, show);
    if (!signal.aborted) crossings.observe(element);
    return element;
  };
}

function play(element, track, { still }, currentSize, signal) {
  const canvas = h("canvas");
  const card = element.closest(".card");
  const heading = still == null ? track.heading() : track.heading(still, still);
  const length = track.end - track.start;
  let played = preferences.autoplay ? 0 : STILL_SHARE * length;
  let drawn = {};
  element.replaceChildren(canvas);
  everyFrame((step) => {
    if (preferences.autoplay || card.matches(":hover, :focus-within")) played = (played + step) % length;
    const [time, size, theme] = [still ?? track.start + played, currentSize(), preferences.theme];
    if (!size || (time === drawn.time && size === drawn.size && theme === drawn.theme)) return;
    drawScene(canvas, size, { track, time, heading });
    if (!drawn.size) element.dataset.state = "shown";
    drawn = { time, size, theme };
  }, signal);
}
