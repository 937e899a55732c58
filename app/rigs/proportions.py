"""Whether twelve limb joints, shaped (frames, 12, 3) in the order of ours, make a human body."""

from typing import NamedTuple

import numpy as np

from app.arrays import Array
from app.rigs.survey import dot, median, span, unit

SHOULDERS, ELBOWS, WRISTS, HIPS, KNEES, ANKLES = [0, 3], [1, 4], [2, 5], [6, 9], [7, 10], [8, 11]

# The range of people, then the range of stylised characters.
_RANGES = {
    "the shin is {:.2f} times the thigh": ((0.7, 1.45), (0.45, 2.2)),
    "the forearm is {:.2f} times the upper arm": ((0.42, 1.35), (0.35, 2.2)),
    "the arm is {:.2f} times the leg": ((0.43, 0.9), (0.3, 1.9)),
    "the trunk is {:.2f} times the leg": ((0.4, 0.95), (0.18, 2.2)),
    "the shoulders are {:.2f} legs apart": ((0.24, 0.72), (0.1, 1.9)),
    "the hips are {:.2f} legs apart": ((0.1, 0.5), (0.03, 1.1)),
    "the left leg is {:.2f} times the right": ((0.88, 1.14), (0.67, 1.5)),
    "the left arm is {:.2f} times the right": ((0.8, 1.25), (0.6, 1.67)),
    "the limbs change length by {:.0%}": ((0, 0.1), (0, 0.22)),
}


class Verdict(NamedTuple):
    impossible: list[str]
    unusual: list[str]
    four_legged: bool
    human_build: bool  # the trunk is about as long as the shoulders are wide, or longer: not so with a hand's fingers
    leg_length: float


def judge(limbs: Array) -> Verdict:
    lengths, wobbles = span(
        limbs[:, [*SHOULDERS, *ELBOWS, *HIPS, *KNEES, 0, 6]], limbs[:, [*ELBOWS, *WRISTS, *KNEES, *ANKLES, 3, 9]]
    )
    upper_arms, forearms, thighs, shins, (shoulder_width, hip_width) = np.maximum(lengths, 1e-30).reshape(5, 2)
    arms, legs = upper_arms + forearms, thighs + shins
    arm, leg = arms.mean(), legs.mean()
    top, bottom = limbs[:, SHOULDERS].mean(axis=1), limbs[:, HIPS].mean(axis=1)
    trunk = span(top, bottom)[0]
    values = (
        shins.sum() / thighs.sum(), forearms.sum() / upper_arms.sum(), arm / leg, trunk / leg, shoulder_width / leg,
        hip_width / leg, legs[0] / legs[1], arms[0] / arms[1], np.sort(wobbles[:8])[-3],
    )  # fmt: skip
    impossible, unusual = [], []
    for (text, (people, characters)), value in zip(_RANGES.items(), values, strict=True):
        if not characters[0] <= value <= characters[1]:
            impossible.append(text.format(value))
        elif not people[0] <= value <= people[1]:
            unusual.append(text.format(value))
    built_like_an_animal = shoulder_width < 0.42 * trunk or (trunk > 0.95 * leg and arm > 0.85 * leg)
    four_legged = not impossible and built_like_an_animal and _on_all_fours(limbs, top - bottom)
    human_build = not impossible and 0.9 * hip_width < shoulder_width < min(1.3 * trunk, leg) and arm < 1.2 * leg
    return Verdict(impossible, unusual, four_legged, human_build, float(leg))


def _on_all_fours(limbs: Array, trunk: Array) -> bool:
    """Whether arms and legs point the same way, across the trunk. People do so too, so this alone proves nothing."""
    arms = unit((limbs[:, WRISTS] - limbs[:, SHOULDERS]).sum(axis=1))
    legs = unit((limbs[:, ANKLES] - limbs[:, HIPS]).sum(axis=1))
    return bool(median(np.abs(dot(unit(arms + legs), unit(trunk)))) < 0.6)
