// The viewer for one clip: a viewport, a timeline with a range, and the transport.

import { fill, h } from "../core/dom.js";
import { moment } from "../core/numbers.js";
import { button } from "../parts/controls.js";
import { HOME } from "../stage/camera.js";
import * as J from "../stage/joints.js";
import { Clock } from "./clock.js";
import { timeline } from "./timeline.js";
import { transport } from "./transport.js";
import { viewport } from "./viewport.js";

const TRAILS = {
  Head: [J.HEAD],
  Hands: [J.LEFT_WRIST, J.RIGHT_WRIST],
  Elbows: [J.LEFT_ELBOW, J.RIGHT_ELBOW],
  Hips: [J.HIPS],
  Knees: [J.LEFT_KNEE, J.RIGHT_KNEE],
  Feet: [J.LEFT_ANKLE, J.RIGHT_ANKLE],
};

const chosenTrails = new Set(); // kept from clip to clip

/** `subject` is `{name, duration, fps, track}`. Returns the element, its clock, and `face(start, end)`, which aims. */
export function player({ subject, compact = false, onRange, signal }) {
  const { name, duration, fps, track } = subject;
  const clock = new Clock({ end: duration, fps }, signal);
  let heading = track.heading();
  const scene = () => ({ track, heading, time: clock.time, trails: [...chosenTrails].flatMap((key) => TRAILS[key]) });
  const element = h(
    "section.player",
    { "aria-label": "Viewer", "data-compact": compact },
    viewport({ label: `The motion of ${name}`, orbit: { ...HOME }, scene, signal }),
    h(
      "div.deck",
      transport(clock, signal, !compact && trailChoices()),
      timeline({ clock, levels: track.activity(compact ? 120 : 320), ticks: compact ? 6 : 10, onRange, signal }),
      rangeLine(clock, onRange),
    ),
  );
  return { element, clock, face: (start, end) => (heading = track.heading(start, end)) };
}

function trailChoices() {
  const choice = (name) => {
    const onchange = ({ target }) => (target.checked ? chosenTrails.add(name) : chosenTrails.delete(name));
    return h("label.chip", h("input", { type: "checkbox", checked: chosenTrails.has(name), onchange }), name);
  };
  return h(
    "div.trails",
    { role: "group", "aria-label": "Trails" },
    h("span", "Trails"),
    Object.keys(TRAILS).map(choice),
  );
}

function rangeLine(clock, onRange) {
  const text = h("span");
  const clear = button("Clear range", { kind: "text" }, () => {
    clock.set({ range: null });
    onRange(null);
  });
  const show = () => {
    clear.hidden = !clock.range;
    if (clock.range) fill(text, "Range ", h("b", moment(clock.range[0])), " to ", h("b", moment(clock.range[1])));
    else fill(text, "Drag across the timeline to pick a moment.");
  };
  clock.addEventListener("change", show);
  show();
  return h("p.range-line", text, clear);
}
