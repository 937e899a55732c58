"""Six actions, keyframed. Each maps `phase`, the repetitions done at every frame, to a Performance."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from app.arrays import Array
from app.demo.puppet import Arm, Foot, Performance

Style = Callable[[float, float], float]  # draws this performer's value from a range


def _loop(phase: Array, keys: dict[float, float]) -> Array:
    """A curve through `keys` from phase 0 to 1, repeated; each repetition starts where the last one ended.

    The curve never overshoots, so it is exactly still between two equal keys. That is what plants a foot.
    """
    return PchipInterpolator(list(keys), list(keys.values()))(phase % 1) + np.floor(phase) * (keys[1] - keys[0])


def _cos(phase: Array) -> Array:
    return np.cos(2 * np.pi * phase)


def walk(phase: Array, style: Style) -> Performance:
    """The left heel strikes at phase 0, the right at 0.5."""
    phase = phase + style(0, 1)
    size, width, swing, bend = style(0.85, 1.04), style(0.06, 0.09), style(12, 24), style(20, 34)
    stride = 1.5 * size

    def foot(offset: float) -> Foot:
        own = phase + offset
        travel = _loop(own, {0: 0, 0.34: 0, 0.5: 0.03, 0.6: 0.09, 0.7: 0.3, 0.85: 0.77, 0.95: 0.98, 1: 1})
        lift = _loop(own, {0: 0, 0.32: 0, 0.5: 0.055, 0.6: 0.14, 0.68: 0.19, 0.85: 0.06, 0.95: 0.025, 1: 0})
        return Foot(stride * (travel - offset), lift, width)

    def arm(offset: float) -> Arm:
        ahead = -_cos(phase + offset)
        return Arm(swing=swing * ahead - 6, bend=bend + 12 * ahead)

    return Performance(
        height=1 - 0.033 * size**2 - 0.02 * size**2 * _cos(2 * (phase - 0.02)),
        forward=stride * (phase - 0.2),
        sway=0.025 * _cos(phase - 0.28),
        turn=-5 * _cos(phase),
        tilt=2.5 * _cos(phase - 0.15),
        lean=style(0, 5),
        twist=style(3, 6) * _cos(phase),
        left_foot=foot(0),
        right_foot=foot(0.5),
        left_arm=arm(0),
        right_arm=arm(0.5),
    )


def run(phase: Array, style: Style) -> Performance:
    """Each foot is down for a third of the cycle; in between, both are in the air."""
    phase = phase + style(0, 1)
    stride, heel, swing, bend = style(2.2, 2.6), style(0.85, 1.15), style(24, 36), style(85, 105)

    def foot(offset: float) -> Foot:
        own = phase + offset
        travel = _loop(own, {0: 0, 0.18: 0, 0.35: 0.06, 0.5: 0.18, 0.65: 0.44, 0.8: 0.77, 0.92: 0.97, 1: 1})
        lift = _loop(own, {0: 0, 0.17: 0, 0.35: 0.16, 0.5: 0.4, 0.62: 0.46, 0.8: 0.24, 0.92: 0.08, 1: 0})
        return Foot(stride * (travel - offset), heel * lift, 0.06)

    def arm(offset: float) -> Arm:
        ahead = -_cos(phase + offset + 0.1)
        return Arm(swing=swing * ahead - 14, spread=14, twist=-22, bend=bend + 14 * ahead)

    return Performance(
        height=0.94 - 0.042 * _cos(2 * (phase - 0.16)),
        forward=stride * (phase - 0.09),
        sway=0.012 * _cos(phase - 0.2),
        turn=-5 * _cos(phase + 0.1),
        tilt=3 * _cos(phase - 0.12),
        lean=style(5, 12),
        twist=style(9, 15) * _cos(phase + 0.1),
        left_foot=foot(0),
        right_foot=foot(0.5),
        left_arm=arm(0),
        right_arm=arm(0.5),
    )


def jump(phase: Array, style: Style) -> Performance:
    """Crouch with the arms back, leave the floor on both feet, land and stand up."""
    low, rise, length, reach = style(0.64, 0.76), style(0.26, 0.4), style(0.1, 1.0), style(60, 130)
    off, down = 0.4, 0.62
    flight = np.clip((phase % 1 - off) / (down - off), 0, 1)
    arc = 4 * rise * flight * (1 - flight)
    legs = _loop(
        phase, {0: 0.99, 0.08: 0.99, 0.29: low, off: 1.04, 0.46: 1.1, down: 0.96, 0.7: low, 0.92: 0.99, 1: 0.99}
    )
    tiptoe = _loop(phase, {0: 0, 0.35: 0, off: 0.08, 0.5: 0.17, down: 0.02, 0.64: 0, 1: 0})
    foot = Foot(length * _loop(phase, {0: 0, 0.39: 0, down: 1, 1: 1}), arc + tiptoe, style(0.11, 0.15))
    arm = Arm(
        swing=_loop(phase, {0: 0, 0.08: 4, 0.26: -45, 0.44: reach, 0.7: 40, 0.94: 0, 1: 0}),
        spread=14,
        bend=_loop(phase, {0: 15, 0.26: 15, 0.42: 60, 0.7: 50, 1: 15}),
    )
    travel = _loop(phase, {0: 0, 0.2: 0, off: 0.2, down: 0.8, 0.82: 1, 1: 1})
    sit = _loop(phase, {0: 0, 0.08: 0, 0.28: 1, 0.43: 0, 0.56: 0.1, 0.71: 0.75, 0.94: 0, 1: 0})
    return Performance(
        height=legs + arc,
        forward=length * travel - 0.1 * sit,
        lean=2 + style(30, 45) * sit,
        left_foot=foot,
        right_foot=foot,
        left_arm=arm,
        right_arm=arm,
    )


def wave(phase: Array, style: Style) -> Performance:
    """Raise the right hand beside the head, wave it a few times, and lower it."""
    raised = _loop(phase, {0: 0, 0.03: 0, 0.2: 1, 0.8: 1, 0.97: 0, 1: 0})
    flap = _cos(style(4.5, 6) * phase)
    foot = Foot(outward=style(0.11, 0.16))
    return Performance(
        height=0.99 - 0.004 * raised,
        sway=style(0.01, 0.04) * raised,
        lean=style(-2, 3),
        twist=raised * (style(0, 8) + flap),
        left_foot=foot,
        right_foot=foot,
        left_arm=Arm(swing=2 * _cos(phase), bend=style(10, 22)),
        right_arm=Arm(
            spread=8 + raised * (style(70, 100) + 7 * flap),
            twist=-15 + raised * style(85, 100),
            bend=15 + np.sqrt(np.abs(raised)) * style(62, 78) + raised * style(22, 32) * flap,
        ),
    )


def squat(phase: Array, style: Style) -> Performance:
    """Sit back on planted feet, with the arms out in front for balance."""
    depth = _loop(phase, {0: 0, 0.05: 0, 0.46: 1, 0.54: 1, 0.95: 0, 1: 0})
    lean = style(28, 40)
    foot = Foot(outward=style(0.16, 0.21))
    arm = Arm(swing=(lean + style(70, 95)) * depth, bend=style(10, 30))
    return Performance(
        height=0.988 - style(0.42, 0.56) * depth,
        forward=-style(0.2, 0.27) * depth,
        lean=2 + lean * depth,
        left_foot=foot,
        right_foot=foot,
        left_arm=arm,
        right_arm=arm,
    )


def kick(phase: Array, style: Style) -> Performance:
    """A front kick with the right leg: draw back, raise the knee, strike, fold and step down."""
    high, guard = style(0.5, 0.9), style(35, 70)
    reach = float(np.sqrt(0.97**2 - (0.96 - high) ** 2))
    shifted = _loop(phase, {0: 0, 0.05: 0, 0.25: 1, 0.7: 1, 0.95: 0, 1: 0})
    strike = _loop(phase, {0: 0, 0.1: 0, 0.3: -0.35, 0.48: 1, 0.85: 0, 1: 0})
    forward = {0: -0.1, 0.15: -0.1, 0.3: -0.38, 0.4: 0.25, 0.49: reach + 0.1, 0.62: 0.3, 0.82: -0.1, 1: -0.1}
    lift = {0: 0, 0.15: 0, 0.3: 0.3, 0.4: 0.36, 0.49: high, 0.62: 0.36, 0.82: 0, 1: 0}
    return Performance(
        height=0.978 - 0.022 * shifted,
        forward=0.05 * strike,
        sway=0.08 * shifted,
        turn=14 * strike,
        tilt=-5 * strike,
        lean=3 - style(12, 22) * strike,
        twist=-12 * strike,
        left_foot=Foot(forward=0.04),
        right_foot=Foot(_loop(phase, forward), _loop(phase, lift), 0.1),
        left_arm=Arm(swing=40 * strike, spread=8 + 25 * shifted, bend=15 + guard * shifted),
        right_arm=Arm(swing=-35 * strike, spread=8 + 20 * shifted, bend=15 + 0.6 * guard * shifted),
    )


@dataclass(frozen=True)
class Action:
    perform: Callable[[Array, Style], Performance]
    period: float  # seconds per repetition, at an average tempo
    repetitions: int  # in a clip of no stated length
    from_rest: bool  # starts and ends standing, so a clip holds whole repetitions


REPERTOIRE = {
    "walk": Action(walk, 1.1, 3, from_rest=False),
    "run": Action(run, 0.72, 4, from_rest=False),
    "jump": Action(jump, 2.2, 1, from_rest=True),
    "wave": Action(wave, 3.0, 1, from_rest=True),
    "squat": Action(squat, 2.6, 1, from_rest=True),
    "kick": Action(kick, 2.0, 1, from_rest=True),
}
ACTIONS = tuple(REPERTOIRE)
