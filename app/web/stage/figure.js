// Draws the figure, far solids first. Three flat tones, each smaller and nearer the light, make a solid look round.

import { palette, rgba, tones } from "./palette.js";
import { hull } from "./shapes.js";

const DEPTH_RANGE = 0.2; // body heights over which colour fades
const HALO = 0.022; // body heights
const LAYERS = [
  ["edge", 0],
  ["body", 0.2],
  ["light", 0.58],
];

/** `marks` maps body parts to how strongly they are picked out, from 0 to 1. */
export function drawFigure(context, camera, solids, height, marks) {
  const seen = solids.map((solid) => projected(camera, solid, height)).sort((a, b) => b.depth - a.depth);
  const middle = seen.find((solid) => solid.part === "torso").depth;
  for (const [part, strength] of Object.entries(marks ?? {})) {
    const hulls = seen.filter((solid) => solid.part === part).flatMap((solid) => solid.hulls);
    const grown = (ball) => ({ ...ball, r: ball.r + HALO * height * camera.scale });
    if (strength > 0) paint(context, hulls, grown, rgba(palette().difference, 0.8 * strength));
  }
  for (const solid of seen) {
    const colours = tones(solid.side, (solid.depth - middle) / (DEPTH_RANGE * height));
    for (const [tone, inset] of LAYERS) {
      const lit = ({ x, y, r }) => ({ x: x - 0.5 * r * inset, y: y - 0.5 * r * inset, r: r * (1 - inset) });
      paint(context, solid.hulls, lit, colours[tone]);
    }
  }
}

function projected(camera, solid, height) {
  let [depths, count] = [0, 0];
  const hulls = solid.hulls.map((balls) =>
    balls.map(([x, y, z, radius]) => {
      const point = camera.project(x, y, z);
      depths += point.depth;
      count += 1;
      return { x: point.x, y: point.y, r: radius * point.scale };
    }),
  );
  return { side: solid.side, part: solid.part, hulls, depth: depths / count - (solid.lift ?? 0) * height };
}

function paint(context, hulls, shaped, colour) {
  context.beginPath();
  for (const balls of hulls) hull(context, balls.map(shaped));
  context.fillStyle = colour;
  context.fill();
}
