// Fetches tracks, with no more frames than their use needs.

import { clipPath, get, library } from "../core/api.js";
import { clamp } from "../core/numbers.js";
import { Track } from "./track.js";

const KEPT_PREVIEWS = 400;
const PREVIEW_FRAMES = 200;
const VIEWER_FRAMES = 12_000;

const previews = new Map(); // least recently used first
library.addEventListener("change", () => previews.clear());

/** A part of a clip, for a card. */
export async function loadPreview(id, start, end, { fps: ownFps = Infinity, signal }) {
  const fps = Math.min(ownFps, clamp(Math.round(PREVIEW_FRAMES / (end - start)), 10, 24));
  const key = JSON.stringify([id, start, end, fps]);
  const track = previews.get(key) ?? (await load(id, { start, end, fps }, { signal, priority: "low" }));
  previews.delete(key);
  previews.set(key, track);
  if (previews.size > KEPT_PREVIEWS) previews.delete(previews.keys().next().value);
  return track;
}

/** A clip for the viewer: whole, unless a range is given. */
export function loadClip(clip, signal, start = 0, end = clip.duration) {
  const fps = Math.min(clip.fps, clamp(Math.round(VIEWER_FRAMES / (end - start)), 10, 120));
  return load(clip.id, { start, end, fps }, { signal });
}

async function load(id, query, options) {
  return Track.fromApi(await get(clipPath(id, "/motion"), query, options), query.start);
}
