"""Joint centres from markers on the skin, for the common full-body sets."""

import numpy as np

from app.arrays import Array
from app.motion.joints import JOINTS
from app.rigs.hinges import find_hinge
from app.rigs.marker_names import landmark_of
from app.rigs.survey import Survey, span, unit
from app.rigs.trunk import CHEST_HEIGHT, HEAD_LENGTH, HIPS_HEIGHT, NECK_LENGTH

Points = dict[str, list[int]]
_SIGNS = (("left", 1), ("right", -1))


class MarkerSet:
    """Which markers make each joint. `pinned` joints are taken from the given point as they are."""

    def __init__(self, survey: Survey, pinned: dict[str, int]) -> None:
        labelled = [(found, at) for at, name in enumerate(survey.names) if (found := landmark_of(name))]
        ranked = sorted((doubt, at, landmark) for (landmark, doubt), at in labelled if survey.usable[at])
        self.found = {landmark: at for _, at, landmark in reversed(ranked)}
        self.front = self._all("left front waist", "right front waist")
        self.back = self._all("left back waist", "right back waist") or self._all("sacrum")
        self.joints: Points = {}  # ours, each the middle of these markers before any shift
        self.on_skin: set[str] = set()  # those that need a shift into the body
        for side in ("left", "right"):
            self._choose_side(side)
        head = [f"{side} head {end}" for end in ("front", "back") for side in ("left", "right")]
        balanced = (head, head[::3], head[1:3], head[:2], ["head top"])
        if crown := next(filter(None, (self._all(*choice) for choice in balanced)), None):
            self.joints["head"] = crown
        self.pinned = set(pinned)
        self.joints |= {joint: [point] for joint, point in pinned.items()}
        self.on_skin -= self.pinned
        self.guessed: list[str] = []  # those whose markers were found by where they are
        if self.front:
            self._guess_hinges(survey)
        self.missing = [joint for joint in JOINTS[4:] if joint not in self.joints]
        self.toes = self._all("left toe", "right toe")
        self.points = sorted({point for points in (*self.joints.values(), self.front, self.back) for point in points})
        if not self.missing:
            middles = {joint: survey.points[:, points].mean(axis=1) for joint, points in self.joints.items()}
            self.shin = np.mean([span(middles[f"{s}_knee"], middles[f"{s}_ankle"])[0] for s in ("left", "right")])

    def _all(self, *landmarks: str) -> list[int]:
        return [self.found[name] for name in landmarks] if all(name in self.found for name in landmarks) else []

    def _choose_side(self, side: str) -> None:
        for part in ("shoulder", "elbow", "wrist", "hip", "knee", "ankle"):
            joint, name = f"{side}_{part}", f"{side} {part}"
            inside = (
                self._all(f"{name} centre")
                or self._all(f"{name} outer", f"{name} inner")
                or self._all(f"{name} front", f"{name} back")
            )
            outside = self._all(f"{name} outer") or (self._all(f"{name} inner") if part == "wrist" else [])
            if part == "hip" and self.front and self.back:
                outside = self._all(f"{side} front waist")
            if part == "ankle" and not outside:
                inside = inside or self._all(f"{side} heel")
            if inside or outside:
                self.joints[joint] = inside or outside
            if outside and not inside:
                self.on_skin.add(joint)

    def _guess_hinges(self, survey: Survey) -> None:
        for side in ("left", "right"):
            for top, part, end in (("shoulder", "elbow", "wrist"), ("hip", "knee", "ankle")):
                joint = f"{side}_{part}"
                above, below = self.joints.get(f"{side}_{top}"), self.joints.get(f"{side}_{end}")
                if joint in self.joints or not above or not below:
                    continue
                taken = {*self.found.values(), *(point for points in self.joints.values() for point in points)}
                free = [at for at in np.flatnonzero(survey.usable).tolist() if at not in taken]
                if points := find_hinge(survey, side, part, above, below, free):
                    self.joints[joint] = points
                    self.guessed.append(joint)
                    self.on_skin |= {joint} if len(points) == 1 else set()

    def warnings(self) -> list[str]:
        on_heels = [f"{s}_ankle" for s, _ in _SIGNS if self.joints[f"{s}_ankle"] == self._all(f"{s} heel")]
        warnings = []
        if self.guessed:
            warnings.append(
                f"No label names {', '.join(self.guessed)}, so markers were chosen by where they are. "
                "Check the joint_map."
            )
        if on_heels := [joint for joint in on_heels if joint not in self.pinned]:
            warnings.append(f"No marker was found on {', '.join(on_heels)}, so the heel was used.")
        if "head" not in self.joints:
            warnings.append("No head markers were found, so the head is held in line with the trunk.")
        return warnings

    def landmarks(self) -> Points:
        """The markers behind each of our joints."""
        shoulders = self.joints["left_shoulder"] + self.joints["right_shoulder"]
        hips = self.front + self.back or self.joints["left_hip"] + self.joints["right_hip"]
        stand_ins = {"hips": hips, "chest": shoulders, "neck": shoulders, "head": shoulders}
        return {joint: self.joints.get(joint) or stand_ins[joint] for joint in JOINTS}

    def place(self, markers: Array) -> Array:
        """Our 16 joints, from the positions of `points`. Shifts are in shins, so they fit any size and unit."""

        def middle(points: list[int]) -> Array:
            return markers[:, np.searchsorted(self.points, points)].mean(axis=1)

        at = {joint: middle(points) for joint, points in self.joints.items()}
        leftwards = unit(at["left_hip"] - at["right_hip"])
        upwards = unit(at["left_shoulder"] + at["right_shoulder"] - at["left_hip"] - at["right_hip"])
        hip_shift = {"left": -0.2 * self.shin * leftwards, "right": 0.2 * self.shin * leftwards}
        if self.front and self.back:
            front, depth = middle(self.front), middle(self.front) - middle(self.back)
            pelvis_up = unit(np.cross(depth, leftwards))
            pelvis_up *= np.sign(np.nansum(pelvis_up * upwards))  # the file may be left-handed
            centre = front - 0.3 * depth - 0.24 * self.shin * pelvis_up
            hip_shift = {
                side: centre + sign * 0.21 * self.shin * leftwards - at[f"{side}_hip"] for side, sign in _SIGNS
            }
        for side, sign in _SIGNS:
            inwards = -sign * self.shin * leftwards
            shifts = {"hip": hip_shift[side], "knee": 0.13 * inwards, "ankle": 0.1 * inwards}
            shifts |= {"shoulder": -0.14 * self.shin * upwards, "elbow": 0.09 * inwards}
            for part, shift in shifts.items():
                if f"{side}_{part}" in self.on_skin:
                    at[f"{side}_{part}"] = at[f"{side}_{part}"] + shift
        bottom = (at["left_hip"] + at["right_hip"]) / 2
        trunk = (at["left_shoulder"] + at["right_shoulder"]) / 2 - bottom
        chest = bottom + CHEST_HEIGHT * trunk
        rising = unit(at["head"] - chest) * np.linalg.norm(trunk, axis=1, keepdims=True) if "head" in at else trunk
        placed = {
            "hips": bottom + HIPS_HEIGHT * trunk,
            "chest": chest,
            "neck": chest + NECK_LENGTH * rising,
            "head": chest + (NECK_LENGTH + HEAD_LENGTH) * rising,
        }
        at |= {joint: point for joint, point in placed.items() if joint not in self.pinned}
        return np.stack([at[joint] for joint in JOINTS], axis=1)
