// The floor shows travel; the shadow and the rings under the feet show contact.

import { LEFT_ANKLE, RIGHT_ANKLE, sideOf } from "./joints.js";
import { palette, rgba } from "./palette.js";
import { hull } from "./shapes.js";

const TILE = 0.5; // metres
const REACH = 1.25; // body heights at which the floor has faded out
const CONTACT = 0.075; // body heights: an ankle below this is on the floor
const SHADOW_LEAN = [0.42, 0.3]; // metres right and away, per metre of height

export function drawFloor(context, camera, height, zoom) {
  const reach = (REACH * height) / Math.min(zoom, 1);
  const tile = TILE * 2 ** Math.max(0, Math.round(Math.log2(reach / TILE / 7))); // never more than some 200 tiles
  const [x, , z] = camera.focus;
  const tiles = (centre) => [Math.floor((centre - reach) / tile), Math.ceil((centre + reach) / tile)];
  const [[firstI, endI], [firstJ, endJ]] = [tiles(x), tiles(z)];
  context.beginPath();
  for (let i = firstI; i < endI; i++) {
    for (let j = firstJ + ((i + firstJ) & 1); j < endJ; j += 2) {
      const corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]].map(([u, v]) => camera.project(u * tile, 0, v * tile));
      context.moveTo(corners[3].x, corners[3].y);
      for (const corner of corners) context.lineTo(corner.x, corner.y);
    }
  }
  // The path is fixed by now; the transform only flattens the gradient into a pool of light.
  const centre = camera.project(x, 0, z);
  const radius = reach * centre.scale;
  const squash = Math.abs(centre.y - camera.project(x - camera.sinYaw * reach, 0, z - camera.cosYaw * reach).y);
  context.save();
  context.transform(radius, 0, 0, Math.max(squash, 1), centre.x, centre.y);
  const pool = context.createRadialGradient(0, 0, 0, 0, 0, 1);
  for (const [at, alpha] of [[0, 0.5], [0.45, 0.38], [1, 0]]) pool.addColorStop(at, rgba(palette().floor, alpha));
  context.fillStyle = pool;
  context.fill();
  context.fillRect(-1, -1, 2, 2);
  context.restore();
}

export function drawShadow(context, camera, solids) {
  const [right, away] = SHADOW_LEAN;
  const [leanX, leanZ] = [right * camera.cosYaw - away * camera.sinYaw, -right * camera.sinYaw - away * camera.cosYaw];
  const squash = Math.max(0.45, camera.sinPitch);
  const cast = ([x, y, z, radius]) => {
    const point = camera.project(x + y * leanX, 0, z + y * leanZ);
    return { x: point.x, y: point.y / squash, r: radius * point.scale * 1.15 };
  };
  context.save();
  context.scale(1, squash);
  context.beginPath();
  for (const solid of solids) for (const balls of solid.hulls) hull(context, balls.map(cast));
  context.fillStyle = rgba(palette().shadow, palette().shadowAlpha);
  context.fill();
  context.restore();
}

export function drawContacts(context, camera, pose, height) {
  for (const ankle of [LEFT_ANKLE, RIGHT_ANKLE]) {
    const nearness = Math.min(1, 2.5 * (1 - pose[3 * ankle + 1] / (CONTACT * height)));
    if (nearness <= 0) continue;
    const { x, y, scale } = camera.project(pose[3 * ankle], 0, pose[3 * ankle + 2]);
    const radius = 0.06 * height * scale;
    context.beginPath();
    context.ellipse(x, y, radius, radius * Math.max(0.3, camera.sinPitch), 0, 0, 2 * Math.PI);
    context.fillStyle = rgba(palette()[sideOf(ankle)], 0.3 * nearness);
    context.fill();
  }
}
