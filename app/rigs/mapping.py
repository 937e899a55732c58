"""From a rig's points to our 16 joints: by the user's word, by names, by markers, or by shape alone."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from app.arrays import Array
from app.errors import UnusableRig
from app.motion.joints import JOINTS, MIRRORED
from app.rigs import clusters, sides
from app.rigs.gaps import mostly_missing
from app.rigs.limbs import LIMB_JOINTS, limbs_by_name, limbs_by_shape, named_candidates
from app.rigs.markers import MarkerSet
from app.rigs.overrides import resolve_overrides
from app.rigs.proportions import Verdict, judge
from app.rigs.rig import Rig
from app.rigs.survey import Survey
from app.rigs.trunk import place_trunk

_BY_SHAPE = "The joints' names did not describe a body, so the limbs were found by their shape. Check the joint_map."
_SIDES_SWAPPED = (
    "The joints named left are on the body's right, to judge by how it bends, so the sides were swapped. "
    "Pass a joint_map to keep them as named."
)


@dataclass(frozen=True)
class Mapping:
    rig: Rig
    joint_map: dict[str, str]
    points: list[int]  # the rig's points that are needed
    place: Callable[[Array], Array]  # from their positions to (frames, 16, 3)
    verdict: Verdict
    warnings: list[str] = field(default_factory=list)


def map_rig(rig: Rig, joint_map: dict[str, str] | None = None) -> Mapping:
    """The mapping of one body. Entries of `joint_map` that repeat what would be found anyway change nothing."""
    rig = clusters.with_cluster_joints(rig)
    if not joint_map:
        return _map(rig, {})
    try:
        found = _map(rig, {})
    except UnusableRig:
        return _map(*resolve_overrides(rig, joint_map))
    if joint_map.items() <= found.joint_map.items():
        return found
    return _map(*resolve_overrides(rig, joint_map))


def _map(rig: Rig, given: dict[str, int]) -> Mapping:
    survey = Survey(rig)
    refused: Mapping | None = None
    for mapping in _proposals(rig, survey, given):
        verdict = mapping.verdict
        if verdict.four_legged and not set(LIMB_JOINTS) <= set(given):
            raise UnusableRig(
                "The rig is built and moves like a four-legged animal, and only human motion can be searched. "
                "To read it as a person anyway, pass a joint_map with all twelve limb joints.",
                code="not_human",
            )
        if not verdict.impossible:
            odd = f"The body has unusual proportions: {'; '.join(verdict.unusual)}. Check the joint_map."
            return replace(mapping, warnings=mapping.warnings + [odd] * bool(verdict.unusual))
        refused = refused or mapping
    if refused:
        limbs = json.dumps({joint: refused.joint_map[joint] for joint in LIMB_JOINTS}, ensure_ascii=False)
        raise UnusableRig(
            f"These joints do not make a human body: {'; '.join(refused.verdict.impossible[:3])}. If the file holds "
            f"a person's joint positions, correct this joint_map and pass it: {limbs}",
            code="not_human",
        )
    raise _missing_joints(survey, given)


def _proposals(rig: Rig, survey: Survey, given: dict[str, int]) -> Iterator[Mapping]:
    """Mappings, from the likeliest way of finding them to the least."""
    if set(JOINTS) <= set(rig.names):
        rig = replace(rig, declared={joint: rig.names.index(joint) for joint in JOINTS})
    declared = {joint: at for joint, at in rig.declared.items() if survey.usable[at] and at not in given.values()}
    known = declared | given
    if set(LIMB_JOINTS) <= set(declared):
        yield _from_limbs(rig, survey, [known[joint] for joint in LIMB_JOINTS], given)
        if set(JOINTS) <= set(declared):
            return
    limbs = limbs_by_name(survey, given) if rig.parents is not None else None
    # A scene may hold markers as nodes, with or without the skeleton that was solved from them.
    jointed = limbs is not None and limbs.joints[7] in survey.ancestors(limbs.joints[8])
    markers_first = not jointed and bool(MarkerSet(survey, {}).front)
    if markers_first:
        yield from _from_markers(rig, survey, given)
    if limbs := limbs or limbs_by_name(survey, given):
        mapping = _from_limbs(rig, survey, limbs.joints, given)
        # Among markers, `L_thigh` and `L_forearm` are in the middle of a bone, which shows in the proportions.
        if not (markers_first and mapping.verdict.unusual and not given):
            yield mapping
    if not markers_first:
        yield from _from_markers(rig, survey, given)
    if set(LIMB_JOINTS) <= set(given) or (markers_first and rig.parents is None):
        return
    if limbs := limbs_by_shape(survey, given):
        mapping = _from_limbs(rig, survey, limbs.joints, given, by_shape=True)
        # With no name to go by, only an ordinary body is believed.
        verdict = mapping.verdict
        if verdict.four_legged or (verdict.human_build and len(verdict.unusual) <= 3):
            yield mapping


def _from_limbs(rig: Rig, survey: Survey, limbs: list[int], given: dict[str, int], by_shape: bool = False) -> Mapping:
    verdict = judge(survey.points[:, limbs])
    if verdict.impossible:
        names = {joint: rig.names[point] for joint, point in zip(LIMB_JOINTS, limbs, strict=True)}
        return Mapping(rig, names, [], lambda points: points, verdict)
    # In a body of odd proportions, names say more than geometry does.
    limbs, warnings = (limbs, []) if verdict.unusual and not by_shape else _settle_sides(survey, limbs, given, by_shape)
    weights = np.zeros((len(JOINTS), len(rig.names)))
    weights[np.arange(4, 16), limbs] = 1
    landmarks: list[list[int]] = [[], [], [], [], *([point] for point in limbs)]
    if set(JOINTS[:4]) <= set(rig.declared) and survey.usable[[rig.declared[joint] for joint in JOINTS[:4]]].all():
        pinned = {joint: given.get(joint, rig.declared[joint]) for joint in JOINTS[:4]}
    else:
        weights[:4], landmarks[:4] = place_trunk(survey, limbs)
        pinned = {
            joint: given[joint]
            for joint, own in zip(JOINTS[:4], landmarks, strict=False)
            if joint in given and rig.names[given[joint]] != _label(rig, own)
        }
        if "head" in pinned:
            weights[:4] = place_trunk(survey, limbs, pinned["head"]).weights
    for joint, point in pinned.items():
        weights[JOINTS.index(joint)] = np.arange(len(rig.names)) == point
        landmarks[JOINTS.index(joint)] = [point]
    points = np.flatnonzero(weights.any(axis=0))
    needed = weights[:, points]
    joint_map = {joint: _label(rig, own) for joint, own in zip(JOINTS, landmarks, strict=True)}
    return Mapping(rig, joint_map, points.tolist(), lambda positions: needed @ positions, verdict, warnings)


def _settle_sides(
    survey: Survey, limbs: list[int], given: dict[str, int], by_shape: bool
) -> tuple[list[int], list[str]]:
    warnings = [_BY_SHAPE] if by_shape else []
    arms_given, legs_given = (any(joint in given for joint in half) for half in (LIMB_JOINTS[:6], LIMB_JOINTS[6:]))
    crossed = sides.arms_are_crossed(survey.points[:, limbs])
    if crossed and arms_given and legs_given:
        warnings.append("The joint_map puts the left arm above the right leg. Check its sides.")
    elif crossed:
        limbs = [limbs[at] for at in sides.OTHER_ARMS]
        limbs = [limbs[at] for at in sides.OTHER_SIDES] if arms_given else limbs
        warnings += [] if by_shape else ["The names of arms and legs disagree on the sides, so the body decided."]
    cues = sides.side_cues(survey.points[:, limbs], _toes(survey, [limbs[8], limbs[11]]))
    if arms_given or legs_given:
        if sides.contradict_names(cues):
            warnings.append("The joint_map's left joints are on the body's right, to judge by how it bends.")
        return limbs, warnings
    if by_shape or crossed:
        named = sum({"left": 1, "right": -1, None: 0}[survey.hints[limbs[at]].side] for at in (0, 1, 2, 6, 7, 8))
        evidence = sum(cues) + 0.025 * named
        if abs(evidence) < 0.05:
            warnings.append("The body bends too little to tell left from right, so the sides are a guess.")
        return ([limbs[at] for at in sides.OTHER_SIDES] if evidence < 0 else limbs), warnings
    if sides.contradict_names(cues):
        return [limbs[at] for at in sides.OTHER_SIDES], [_SIDES_SWAPPED]
    return limbs, warnings


def _toes(survey: Survey, ankles: list[int]) -> Array | None:
    """The point furthest from each ankle among its children, or among the points named as its toes."""
    toes = []
    for ankle in ankles:
        options = survey.children(ankle) or survey.named("toe", survey.hints[ankle].side)[:2]
        if not (options := [point for point in options if point != ankle]):
            return None
        toes.append(options[int(np.argmax(survey.span(np.array(options), np.array([ankle]))[0]))])
    return survey.points[:, toes]


def _from_markers(rig: Rig, survey: Survey, given: dict[str, int]) -> Iterator[Mapping]:
    markers = MarkerSet(survey, given)
    if markers.missing or (len(markers.found) < 8 and given):
        return
    own = MarkerSet(survey, {})
    repeated = own.joints | ({} if own.missing else own.landmarks())
    pinned = {joint: at for joint, at in given.items() if rig.names[at] != _label(rig, repeated.get(joint, []))}
    markers = MarkerSet(survey, pinned)
    limbs = markers.place(survey.points[:, markers.points])[:, 4:]
    cues = sides.side_cues(limbs, survey.points[:, markers.toes] if markers.toes else None)
    swapped = not given and sides.contradict_names(cues)
    order = list(MIRRORED if swapped else range(len(JOINTS)))
    labels = [_label(rig, points) for points in markers.landmarks().values()]
    joint_map = {joint: labels[at] for joint, at in zip(JOINTS, order, strict=True)}
    warnings = [_SIDES_SWAPPED] * swapped
    if estimated := [joint for joint in LIMB_JOINTS if joint_map[joint].startswith(clusters.PREFIX)]:
        warnings.append(f"No marker was found on {', '.join(estimated)}, so the clusters on either side were used.")
    warnings += markers.warnings()
    yield Mapping(
        rig, joint_map, markers.points, lambda points: markers.place(points)[:, order], judge(limbs), warnings
    )


def _label(rig: Rig, points: list[int]) -> str:
    return "+".join(rig.names[point] for point in points)


def _missing_joints(survey: Survey, given: dict[str, int]) -> UnusableRig:
    if not survey.usable.any():
        return mostly_missing()
    if all(name.isdigit() for name in survey.names):
        return UnusableRig(
            f"The {len(survey.names)} joints have no names, and make a human body in no known order. If they are "
            "rotations or pose parameters, run the body model and save positions. If they are positions, pass a "
            'joint_map that numbers the twelve limb joints from 0, such as {"left_knee": "4", ...}.',
            code="missing_joints",
        )
    by_name = [joint for joint, points in named_candidates(survey, given).items() if not points]
    markers = MarkerSet(survey, given)
    missing = (markers.missing if markers.front else min(by_name, markers.missing, key=len)) or list(LIMB_JOINTS)
    names = ", ".join(name[:60] for name in survey.names[:60]) + (", ..." if len(survey.names) > 60 else "")
    example = json.dumps(dict.fromkeys(missing[:3], "..."))
    return UnusableRig(
        f"No whole human body was found: nothing stands for {', '.join(missing)}. If the file has them, name them in "
        f"a joint_map such as {example}; otherwise export the whole body. The file has: {names}.",
        code="missing_joints",
    )
