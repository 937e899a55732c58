"""Joint positions in .npy and .npz files."""

import numpy as np
import pytest

from app.errors import InvalidOption
from tests.formats import writers
from tests.formats.puppet import assert_limbs, read, walker, warned

WALKER = walker().with_leaf("nose", "head", (0, 0.05, 0.1))
for _side, _x in (("left", 1), ("right", -1)):
    WALKER = WALKER.with_leaf(f"{_side}_eye", "head", (0.03 * _x, 0.08, 0.08))
    WALKER = WALKER.with_leaf(f"{_side}_ear", "head", (0.07 * _x, 0.06, 0))


def both(*parts):
    return [f"{side}_{part}" for part in parts for side in ("left", "right")]


def limb(side, parts):
    return [f"{side}_{part}" for part in parts]


ARM, LEG = ("shoulder", "elbow", "wrist"), ("hip", "knee", "ankle")
SMPL = ["pelvis", *both("hip"), "spine1", *both("knee"), "spine1", *both("ankle"), "spine2", *both("toe"), "neck"]
SMPL += [*both("clavicle"), "head", *both(*ARM)]
H36M = ["pelvis", *limb("right", LEG), *limb("left", LEG), "spine1", "neck", "nose", "head_tip"]
H36M += [*limb("left", ARM), *limb("right", ARM)]
COCO = ["nose", *both("eye", "ear", *ARM, *LEG)]
ORDERS = [("SMPL", SMPL), ("SMPL", SMPL + both("fingers")), ("Human3.6M", H36M), ("COCO", COCO)]
TURNS = {"y": lambda p: p, "-y": lambda p: p * (1, -1, -1) + (0, 1, 4), "z": lambda p: p[..., [0, 2, 1]] * (1, -1, 1)}


@pytest.mark.parametrize("up_axis", TURNS)
@pytest.mark.parametrize(("layout", "order"), ORDERS, ids=["SMPL 22", "SMPL 24", "Human3.6M", "COCO"])
def test_bare_arrays_in_known_orders(layout, order, up_axis):
    reading = read(writers.npy(1000 * TURNS[up_axis](WALKER.positions(order))), fps=30)
    assert reading.up_axis == up_axis
    assert warned(reading, layout)
    assert_limbs(reading, WALKER.positions() - (0, 0, 4 * (up_axis == "-y")))
    assert np.abs(reading.motion.positions[:, 3, 1] - reading.motion.positions[:, 0, 1] - 0.64).max() < 0.06


LEGS = [*limb("left", (*LEG, "toe")), *limb("right", (*LEG, "toe"))]
ARMS = [*limb("left", ("clavicle", *ARM)), *limb("right", ("clavicle", *ARM))]
RARER_ORDERS = {
    "LAFAN1": ["pelvis", *LEGS, "spine1", "spine1", "spine2", "neck", "head", *ARMS],
    "LSP": [
        *limb("right", LEG[::-1]),
        *limb("left", LEG),
        *limb("right", ARM[::-1]),
        *limb("left", ARM),
        "neck",
        "head",
    ],
    "CMU Panoptic": ["neck", "nose", "pelvis", *limb("left", ARM + LEG), *limb("right", ARM + LEG)],
    "MPI-INF-3DHP": [
        "head_tip",
        "neck",
        *limb("right", ARM),
        *limb("left", ARM),
        *H36M[1:7],
        "pelvis",
        "spine1",
        "head",
    ],
}


@pytest.mark.parametrize("layout", RARER_ORDERS)
def test_rarer_orders_are_told_from_common_ones_of_their_size(layout):
    reading = read(writers.npy(WALKER.positions(RARER_ORDERS[layout])), fps=30)
    assert warned(reading, layout)
    assert_limbs(reading, WALKER)


@pytest.mark.parametrize(
    "reshape",
    [
        lambda p: p.reshape(len(p), -1),
        lambda p: p[None],
        lambda p: p.transpose(1, 2, 0)[None],
        lambda p: np.dstack([p, np.ones(p.shape[:2])]),
        lambda p: np.asfortranarray(p.astype(">f4")),
        lambda p: np.concatenate([p, np.zeros_like(p)]),
    ],
    ids=["flat", "batch of one", "frames last", "with confidence", "Fortran order, big-endian", "padded"],
)
def test_other_shapes(reshape):
    assert_limbs(read(writers.npy(reshape(WALKER.positions(SMPL))), fps=30), WALKER)


def test_an_array_needs_its_rate():
    with pytest.raises(InvalidOption, match="fps") as refusal:
        read(writers.npy(WALKER.positions(SMPL)))
    assert refusal.value.code == "missing_fps"


def test_an_archive_may_have_its_own_names_in_any_order():
    order = np.random.default_rng(0).permutation(list(WALKER.nodes))
    names = [key.title().replace("_", "").encode() for key in order]
    reading = read(writers.npz(positions=100 * WALKER.positions(order), fps=30, joints=names))
    assert reading.warnings == []
    np.testing.assert_allclose(reading.motion.positions, read(writers.bvh(WALKER)).motion.positions, atol=0.01)


def test_an_unknown_order_is_mapped_by_numbers():
    order = [*limb("right", LEG), *limb("left", LEG), *limb("right", ARM), *limb("left", ARM), "head"]
    joint_map = {joint: str(at) for at, joint in enumerate(order)}
    assert_limbs(read(writers.npy(WALKER.positions(order)), fps=30, joint_map=joint_map), WALKER)
