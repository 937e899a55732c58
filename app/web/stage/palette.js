// The canvas's colours, taken from the style sheet so that the theme lives in one place.

import { preferences } from "../core/preferences.js";
import { clamp, mix } from "../core/numbers.js";

const STEPS = 16;

let current = null;
preferences.addEventListener("change", () => (current = null));

export function palette() {
  return (current ??= read());
}

/** A side's `{edge, body, light}` at a depth from -1 (near) to 1 (far). Far limbs fade towards the backdrop. */
export function tones(side, depth) {
  return palette().ramps[side][Math.round(((clamp(depth, -1, 1) + 1) / 2) * STEPS)];
}

export const rgba = (colour, alpha = 1) => `rgb(${colour.map(Math.round).join(" ")} / ${alpha})`;

function read() {
  const style = getComputedStyle(document.documentElement);
  const colour = (name) => style.getPropertyValue(`--${name}`).match(/\w\w/g).map((pair) => Number.parseInt(pair, 16));
  const names = ["left", "right", "centre", "stage", "floor", "shadow", "difference"];
  const colours = Object.fromEntries(names.map((name) => [name, colour(name)]));
  const ramp = (side) =>
    Array.from({ length: STEPS + 1 }, (_, step) => {
      const faded = (tone) => rgba(blend(tone, colours.stage, 0.42 * Math.max(0, (step / STEPS - 0.3) / 0.7)));
      const body = colours[side];
      return { edge: faded(blend(body, [12, 16, 30], 0.36)), body: faded(body), light: faded(blend(body, [255, 255, 255], 0.3)) };
    });
  const ramps = { left: ramp("left"), right: ramp("right"), centre: ramp("centre") };
  return { ...colours, ramps, shadowAlpha: Number(style.getPropertyValue("--shadow-alpha")) };
}

function blend(from, to, share) {
  return from.map((value, i) => mix(value, to[i], share));
}
