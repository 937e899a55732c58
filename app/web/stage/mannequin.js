// The figure's build: solids round the joints.

import * as J from "./joints.js";

// A ball lies on a joint, or `share` of the way from it to another. Its radius is in body heights.
const ball = (joint, radius, toward = joint, share = 0) => ({ joint, radius, toward, share });

function limb(side, part, [root, middle, tip], [thick, medium, thin]) {
  return [
    { side, part, hulls: [[ball(root, thick), ball(middle, medium)]] },
    { side, part, hulls: [[ball(middle, medium), ball(tip, thin)], [ball(tip, thin * 1.3), ball(tip, thin * 1.3)]] },
  ];
}

const ARM = [0.026, 0.019, 0.014];
const LEG = [0.038, 0.026, 0.017];
const WAIST = ball(J.HIPS, 0.043, J.CHEST, 0.4);
const RIBS = ball(J.CHEST, 0.055);
const collar = (shoulder) => ball(shoulder, 0.032, J.CHEST, 0.22);
const pelvis = (hip) => ball(hip, 0.04, J.HIPS, 0.3);

/** Each solid is drawn in one piece, in order of depth. `part` names it as a comparison does. */
export const SOLIDS = [
  {
    side: "centre",
    part: "torso",
    hulls: [
      [pelvis(J.LEFT_HIP), pelvis(J.RIGHT_HIP), WAIST],
      [WAIST, RIBS],
      [collar(J.LEFT_SHOULDER), collar(J.RIGHT_SHOULDER), RIBS],
      [ball(J.CHEST, 0.03), ball(J.NECK, 0.019)],
      [ball(J.NECK, 0.019), ball(J.HEAD, 0.018)],
    ],
  },
  { side: "centre", part: "torso", lift: 0.03, hulls: [[ball(J.HEAD, 0.041), ball(J.HEAD, 0.049, J.NECK, "crown")]] },
  ...limb("left", "left_arm", [J.LEFT_SHOULDER, J.LEFT_ELBOW, J.LEFT_WRIST], ARM),
  ...limb("right", "right_arm", [J.RIGHT_SHOULDER, J.RIGHT_ELBOW, J.RIGHT_WRIST], ARM),
  ...limb("left", "left_leg", [J.LEFT_HIP, J.LEFT_KNEE, J.LEFT_ANKLE], LEG),
  ...limb("right", "right_leg", [J.RIGHT_HIP, J.RIGHT_KNEE, J.RIGHT_ANKLE], LEG),
];

const CROWN = 0.032; // body heights from the head joint to the middle of the skull, whatever the neck's length

/** The solids of a pose, with each ball as `[x, y, z, radius]` in metres. */
export function solidsOf(pose, height) {
  const place = ({ joint, radius, toward, share }) => {
    const way = [0, 1, 2].map((axis) => pose[3 * toward + axis] - pose[3 * joint + axis]);
    const along = share === "crown" ? (-CROWN * height) / (Math.hypot(...way) || 1) : share;
    return [...way.map((step, axis) => pose[3 * joint + axis] + step * along), radius * height];
  };
  return SOLIDS.map((solid) => ({ ...solid, hulls: solid.hulls.map((balls) => balls.map(place)) }));
}
