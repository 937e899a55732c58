// The outlines that a figure is made of. A ball is `{x, y, r}` in pixels. All wind the same way, so they can be merged.

/** The outline round two balls. */
export function capsule(context, a, b) {
  const length = Math.hypot(b.x - a.x, b.y - a.y);
  if (length <= Math.abs(a.r - b.r)) {
    const { x, y, r } = a.r > b.r ? a : b;
    context.moveTo(x + r, y);
    context.arc(x, y, r, 0, 2 * Math.PI);
    return;
  }
  const [along, spread] = [Math.atan2(b.y - a.y, b.x - a.x), Math.acos((a.r - b.r) / length)];
  context.moveTo(a.x + a.r * Math.cos(along + spread), a.y + a.r * Math.sin(along + spread));
  context.arc(a.x, a.y, a.r, along + spread, along - spread + 2 * Math.PI);
  context.arc(b.x, b.y, b.r, along - spread, along + spread);
  context.closePath();
}

/** The outline round two or three balls. */
export function hull(context, [a, b, c]) {
  capsule(context, a, b);
  if (!c) return;
  capsule(context, b, c);
  capsule(context, c, a);
  const clockwise = (b.x - a.x) * (c.y - a.y) > (b.y - a.y) * (c.x - a.x);
  context.moveTo(a.x, a.y);
  for (const { x, y } of clockwise ? [b, c] : [c, b]) context.lineTo(x, y);
  context.closePath();
}
