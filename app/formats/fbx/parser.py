"""The child process that runs ufbx. It is sent a file, answers with its nodes and takes, then evaluates what is asked.

The binding frees memory that is still in use, so every object it hands out is kept until `os._exit`.
"""

import array
import os
import sys
from typing import Any

import numpy as np
import ufbx

from app.arrays import Arrays, pack, unpack
from app.formats.child import cap_own_memory, receive, send
from app.formats.limits import MAX_JOINTS, MAX_TAKES

_kept: list[Any] = []
_OBJECTS = [getattr(ufbx.ElementType, kind) for kind in ("MESH", "CAMERA", "LIGHT", "NURBS_CURVE", "LINE_CURVE")]
_PROBES = (0.0, 0.13, 0.29, 0.47, 0.61, 0.83, 1.0)  # where in a take to look for movement


def _keep(thing: Any) -> Any:
    _kept.append(thing)
    return thing


def _listed(things: Any) -> list[Any]:
    return _keep(list(_keep(things)))


class Scene:
    def __init__(self, data: bytes) -> None:
        options = {"ignore_geometry": True, "ignore_embedded": True, "load_external_files": False}
        self.scene = _keep(ufbx.load_memory(_keep(data), file_format=ufbx.FileFormat.FBX, **options))
        self.nodes = _listed(self.scene.nodes)
        self.stacks = _listed(self.scene.anim_stacks)
        self.anims = _keep([stack.anim for stack in self.stacks])

    def describe(self) -> Arrays:
        if len(self.nodes) > MAX_JOINTS or len(self.stacks) > MAX_TAKES:
            return {"counts": np.array([len(self.nodes), len(self.stacks)])}
        settings = _keep(self.scene.settings)
        parents = _keep([node.parent for node in self.nodes])
        spans = [self._span(take) for take in range(len(self.stacks))]
        return {
            "counts": np.array([len(self.nodes), len(self.stacks)]),
            "names": np.array([node.name[:500] for node in self.nodes], str),
            "parents": np.array([-1 if parent is None else parent.typed_id for parent in parents]),
            "unscaled": np.array([node.inherit_mode == ufbx.InheritMode.IGNORE_PARENT_SCALE for node in self.nodes]),
            "rest": np.array([sum(map(tuple, node.local_transform), ()) for node in self.nodes], np.float32),
            "bones": np.flatnonzero([node.attrib_type == ufbx.ElementType.BONE for node in self.nodes]),
            "meshes": np.flatnonzero([node.attrib_type in _OBJECTS for node in self.nodes]),
            "takes": np.array([stack.name[:500] for stack in self.stacks], str),
            "spans": np.array(spans, float).reshape(-1, 2),
            "moves": np.array([self._moves(take, *span) for take, span in enumerate(spans)], bool),
            "settings": np.array([settings.frames_per_second, settings.unit_meters, int(settings.axes.up)], float),
        }

    def evaluate(self, take: int, times: list[float], nodes: list[int]) -> Arrays:
        values = array.array("f")
        for time in times:
            for node in nodes:
                translation, rotation, scale = ufbx.evaluate_transform(self.anims[take], self.nodes[node], time)
                values.extend(translation + rotation + scale)
        return {"transforms": np.frombuffer(values, np.float32).reshape(len(times), len(nodes), 10)}

    def densest_keys(self, take: int) -> Arrays:
        """The take's stated end, then the first time, last time and number of keys of the curve with the most."""
        curves = [(len(_keep(curve.keyframes)), curve.max_time, curve.min_time) for curve in self._curves(take)]
        return {"keys": np.array([self.stacks[take].time_end, *max(curves, default=(0, 0, 0))[::-1]], float)}

    def _curves(self, take: int) -> list[Any]:
        """Those that have more than one key."""
        values = [value for layer in _listed(self.stacks[take].layers) for value in _listed(layer.anim_values)]
        curves = [curve for value in values for curve in _listed(value.curves)]
        return [curve for curve in curves if curve is not None and curve.max_time > curve.min_time]

    def _span(self, take: int) -> tuple[float, float]:
        """The part of the take's stated span that has keys. A timeline is often longer than its animation."""
        begin, end = self.stacks[take].time_begin, self.stacks[take].time_end
        if not (curves := self._curves(take)):
            return begin, end
        first, last = min(curve.min_time for curve in curves), max(curve.max_time for curve in curves)
        return (max(begin, first), min(end, last)) if max(begin, first) < min(end, last) else (first, last)

    def _moves(self, take: int, begin: float, end: float) -> bool:
        times = [begin + share * (end - begin) for share in _PROBES]
        probes = (self.evaluate(take, times, [node])["transforms"] for node in range(len(self.nodes)))
        return any(np.ptp(probe, axis=0).max() > 1e-4 for probe in probes)


def main() -> None:
    cap_own_memory(int(sys.argv[1]))
    questions, answers = sys.stdin.buffer, sys.stdout.buffer
    try:
        scene = _keep(Scene(receive(questions)))
        send(answers, pack(scene.describe()))
        while True:
            asked = unpack(receive(questions))
            take = int(asked["take"])
            if "times" in asked:
                send(answers, pack(scene.evaluate(take, asked["times"].tolist(), asked["nodes"].tolist())))
            else:
                send(answers, pack(scene.densest_keys(take)))
    except Exception as error:
        send(answers, pack({"error": np.array(str(error)[:200] or type(error).__name__)}))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
