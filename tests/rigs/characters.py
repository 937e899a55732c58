"""Game characters of our own making: the walker in other builds, under the names and trees of well-known packs."""

from dataclasses import replace

import numpy as np

from tests.formats import writers
from tests.formats.puppet import Node, walker

SIDES = (("left", 1), ("right", -1))
# How much longer each bone is than a person's, by the joint at its end.
BUILDS = {
    "chibi": {"knee": 0.4, "ankle": 0.35, "elbow": 0.8, "wrist": 0.9, "shoulder": 1.5, "hip": 1.6, "neck": 1.8},
    "barrel": {"knee": 0.25, "ankle": 0.3, "elbow": 1.5, "wrist": 1.2, "shoulder": 3, "hip": 4, "spine2": 2.5},
    "long forearms": {"elbow": 0.7, "wrist": 2.1, "knee": 0.7, "ankle": 1.1, "shoulder": 2.2},
    "beanpole": {"knee": 1.9, "ankle": 2.2, "elbow": 1.3, "wrist": 1.3, "spine2": 0.5, "shoulder": 0.7},
}


def built(build, puppet=None):
    puppet, factors = puppet or walker(frames=30), BUILDS[build]
    for key, node in puppet.nodes.items():
        if factor := factors.get(key.removeprefix("left_").removeprefix("right_")):
            puppet = puppet.changed(key, offset=node.offset * factor)
    drop = puppet.positions(["left_ankle", "right_ankle"])[..., 1].min() - 0.04
    return puppet.changed("pelvis", offset=puppet.offsets("pelvis") - (0, drop, 0))


def both(*parts):
    return [f"{side}_{part}" for side, _ in SIDES for part in parts]


def sided(pattern, side):
    """# is L or R, ~ is l or r, @ is Left or Right, and % is left or right."""
    marks = (side[0].upper(), side[0], side.title(), side)
    return pattern.translate(dict(zip(map(ord, "#~@%"), marks, strict=True)))


def named(puppet, **patterns):
    return puppet.named({f"{side}_{part}": sided(name, side) for part, name in patterns.items() for side, _ in SIDES})


def under_root(puppet):
    nodes = {key: replace(node, parent=node.parent or "Root") for key, node in puppet.nodes.items()}
    return replace(puppet, nodes={"Root": Node(None, np.zeros(3))} | nodes)


def with_feet_on_root(puppet):
    """As IK rigs are exported: the shin ends in a bare tip, and the foot and a pole hang from the root."""
    feet = {key: puppet.positions([key])[:, 0] for key in both("ankle")}
    moved = under_root(puppet.without(*feet))
    for key, path in feet.items():
        shin, side = puppet.nodes[key].parent, key[0].upper()
        moved = moved.with_leaf(f"{puppet.name(shin)}_end", shin, puppet.nodes[key].offset).with_leaf(key, "Root", path)
        moved = moved.with_leaf(f"PoleTarget.{side}", "Root", path + np.array([0, 0.3, 0.6]))
    return moved


def with_chain(puppet, name, parent, step, count):
    """Bones named `name` and a number, one below the other."""
    for at in range(count):
        puppet = puppet.with_leaf(f"{name}{at + 1}", f"{name}{at}" if at else parent, step)
    return puppet


def glb(takes, meshes=()):
    """With every node of the puppets as a skin's joint. `meshes` are (name, parent or None, offset)."""
    tree, buffer = writers.gltf_parts(takes)
    keys = list(next(iter(takes.values())).nodes)
    tree["skins"] = [{"joints": list(range(len(keys)))}]
    for name, parent, offset in meshes:
        if parent:
            tree["nodes"][keys.index(parent)]["children"].append(len(tree["nodes"]))
        tree["nodes"].append({"name": name, "mesh": 0, "translation": list(offset)})
    return writers.glb(tree, buffer)
