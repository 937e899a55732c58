"""Inputs that have broken other tools, each in a small file of our own making."""

import struct

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.formats import writers
from tests.formats.marker_sets import markers_on
from tests.formats.puppet import assert_limbs, read, walker, warned

WALKER = walker()
ON_SKIN = 0.035  # metres by which a joint centre from markers may be out


def test_bvh_names_may_hold_colons_and_dots():
    reading = read(writers.bvh(WALKER.named({"left_knee": "shin.L"}).prefixed("take.01:rig:")))
    assert reading.joint_map["left_knee"] == "take.01:rig:shin.L"
    assert_limbs(reading, WALKER)


def test_a_bvh_name_is_the_rest_of_its_line():
    reading = read(writers.bvh(WALKER.named({"left_hip": "Bip01 L Thigh"})))
    assert reading.joint_map["left_hip"] == "Bip01 L Thigh"
    assert_limbs(reading, WALKER)


def test_one_inner_joint_may_have_six_channels():
    assert_limbs(read(writers.bvh(WALKER, moving=["spine1"])), WALKER)


@pytest.mark.parametrize("spelling", ["1e-05", "1e-017", "-1.5E-009", "+.0", "0.", "-0"])
def test_every_spelling_of_a_number(spelling):
    data = writers.bvh(WALKER).replace(b" 0 ", f" {spelling} ".encode())
    assert data.count(spelling.encode()) > 100
    assert_limbs(read(data), WALKER)


def test_rotation_orders_may_differ_by_joint():
    orders = dict(zip(WALKER.nodes, ["XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX"] * 4, strict=True))
    assert_limbs(read(writers.bvh(WALKER, orders=orders)), WALKER)


@pytest.mark.parametrize("zero_offsets", [True, False])
def test_position_channels_replace_the_offset(zero_offsets):
    assert_limbs(read(writers.bvh(WALKER, moving=WALKER.nodes, zero_offsets=zero_offsets)), WALKER)


def test_c3d_labels_go_on_past_255(tmp_path):
    filler = {f"extra{at}": np.ones((WALKER.frames, 3)) for at in range(260)}
    data = writers.c3d(filler | markers_on(WALKER), tmp_path)
    assert b"LABELS2" in data
    assert_limbs(read(data), WALKER, ON_SKIN)


@pytest.mark.parametrize("last_frame", [65_535, 67_500 % 65_536], ids=["saturated", "wrapped"])
def test_c3d_longer_than_its_header_can_count(tmp_path, last_frame):
    data = writers.c3d(markers := markers_on(walker(speed=0)), tmp_path)
    start = (struct.unpack_from("<H", data, 16)[0] - 1) * 512
    frames = data[start : start + WALKER.frames * len(markers) * 16]
    reading = read(data[:8] + struct.pack("<H", last_frame) + data[10:start] + frames * 1500)
    assert reading.motion.frames == 67_500
    np.testing.assert_allclose(reading.motion.positions[-45:], reading.motion.positions[:45], atol=1e-6)


def test_c3d_whose_first_frame_is_above_one(tmp_path):
    data = writers.c3d(markers_on(WALKER), tmp_path, first_frame=700)
    assert struct.unpack_from("<HH", data, 6) == (701, 745)
    assert_limbs(read(data), WALKER, ON_SKIN)


@pytest.mark.parametrize("joiner", [":", "_"])
def test_two_subjects_in_one_c3d_are_two_takes(tmp_path, joiner):
    bodies = {"Near": WALKER, "Far": walker(speed=-0.4, phase=2).turned(Rotation.from_euler("y", 70, degrees=True))}
    markers = {label: path for name in bodies for label, path in markers_on(bodies[name], prefix=name + joiner).items()}
    data = writers.c3d(dict(sorted(markers.items(), key=lambda item: item[0][::-1])), tmp_path)
    assert sorted(read(data).takes) == ["Far", "Near"]
    assert warned(read(data), "several takes")
    for name, body in bodies.items():
        assert_limbs(read(data, take=name), body, ON_SKIN)


@pytest.mark.parametrize("gap", ["", "NaN", "0", "-1.#IND00"])
def test_an_empty_trc_cell_is_a_gap(gap):
    markers = markers_on(WALKER)
    markers["LELB"][10:12] = markers["RBHD"][30] = np.nan
    reading = read(writers.trc(markers, gap))
    assert_limbs(reading, read(writers.trc(markers_on(WALKER))).motion.positions[:, 4:], 0.01)


def test_fbx_pre_rotation_is_part_of_the_transform():
    turns = {"left_shoulder": (30, -50, 70), "right_hip": (0, 0, 180), "pelvis": (-90, 0, 0)}
    assert_limbs(read(writers.fbx({"walk": WALKER}, turns)), WALKER)


@pytest.mark.parametrize("tilt", [0, 90, 180], ids=["y", "z", "-y"])
def test_facing_away_and_acting_with_one_hand_keeps_the_hand(tilt):
    raised = Rotation.from_euler("z", np.linspace(-70, -40, WALKER.frames)[:, None], degrees=True)
    away = WALKER.changed("right_shoulder", turn=raised).turned(Rotation.from_euler("y", 180, degrees=True))
    nameless = away.named({key: f"bone{at}" for at, key in enumerate(away.nodes)})
    reading = read(writers.bvh(nameless.turned(Rotation.from_euler("x", tilt, degrees=True))))
    assert_limbs(reading, away)
    assert (reading.motion.positions[:, 9, 1] > reading.motion.positions[:, 3, 1]).all()
