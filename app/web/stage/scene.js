// One picture: floor, shadow, figure and trails.

import { Camera, HOME } from "./camera.js";
import { drawFigure } from "./figure.js";
import { drawContacts, drawFloor } from "./floor.js";
import { solidsOf } from "./mannequin.js";
import { palette, rgba } from "./palette.js";
import { drawTrails } from "./trails.js";

const MOST_PIXEL_RATIO = 2;

/** `size` is the canvas's, in CSS pixels. The caller keeps it, since asking the canvas would force a layout. */
export function drawScene(canvas, size, { track, time, heading, orbit = HOME, trails = [], marks }) {
  const ratio = Math.min(devicePixelRatio, MOST_PIXEL_RATIO);
  const [width, height] = [size.width, size.height].map((length) => Math.round(length * ratio));
  if (!width || !height) return;
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d", { alpha: false });
  context.fillStyle = rgba(palette().stage);
  context.fillRect(0, 0, width, height);
  context.save();
  context.scale(ratio, ratio);
  const camera = new Camera({ ...size, focus: track.focusAt(time), bodyHeight: track.height, heading, orbit });
  const pose = track.poseAt(time);
  const solids = solidsOf(pose, track.height);
  drawFloor(context, camera, solids, track.height, orbit.zoom);
  drawContacts(context, camera, pose, track.height);
  drawFigure(context, camera, solids, track.height, marks);
  if (trails.length) drawTrails(context, camera, track, time, trails);
  context.restore();
}
