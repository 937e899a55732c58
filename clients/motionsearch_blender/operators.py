"""What the buttons do."""

import webbrowser
from collections.abc import Callable
from functools import partial
from typing import Any

import bpy
from bpy.props import BoolProperty, IntProperty

from . import pictures, tasks
from .importing import import_cut
from .sampling import sample, selected_armature
from .server import Refusal, connect, web_page
from .state import Result, say, session
from .tasks import Task, in_thread

_RESULTS = 12


class _Starter:
    """An operator that starts a task."""

    wait: BoolProperty(description="Return only when it is done, as a script needs", options={"HIDDEN", "SKIP_SAVE"})

    def start(self, name: str, task: Task) -> set[str]:
        tasks.start(name, task)
        if self.wait:
            tasks.finish()
        return {"CANCELLED" if session().failed else "FINISHED"}


class SearchWords(_Starter, bpy.types.Operator):
    """Find motion that fits the words"""

    bl_idname = "motionsearch.search_words"
    bl_label = "Search by Words"

    def execute(self, _: bpy.types.Context) -> set[str]:
        return self.start("search", _search_words(session().words.strip()))


class SearchArmature(_Starter, bpy.types.Operator):
    """Find motion like that of the selected armature, over the preview range or else the scene's"""

    bl_idname = "motionsearch.search_armature"
    bl_label = "Find Motion Like the Selected Armature"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Select an armature, outside Edit Mode")
        return selected_armature(context) is not None and context.mode != "EDIT_ARMATURE"

    def execute(self, context: bpy.types.Context) -> set[str]:
        return self.start("search", _search_armature(context.scene, selected_armature(context)))


class _OnResult(_Starter):
    index: IntProperty(description="Which result, from 0", min=0)

    def execute(self, _: bpy.types.Context) -> set[str]:
        if self.index >= len(session().results):
            say("That result is gone. Search again.", failed=True)
            return {"CANCELLED"}
        return self.start(f"{type(self).__name__} {self.index}", self.task(session().results[self.index]))

    def task(self, result: Result) -> Task:
        raise NotImplementedError


class ImportResult(_OnResult, bpy.types.Operator):
    """Add these seconds as a new armature, at the playhead and the 3D cursor"""

    bl_idname = "motionsearch.import_result"
    bl_label = "Import"

    def task(self, result: Result) -> Task:
        options = {"mirror": result.mirrored, "in_place": session().in_place, **result.seconds()}
        return _import(result.name, result.clip_id, options)


class OpenResult(_OnResult, bpy.types.Operator):
    """Play it in the web app"""

    bl_idname = "motionsearch.open_result"
    bl_label = "Open in the Web App"

    def task(self, result: Result) -> Task:
        return _open(result.clip_id, result.seconds())


class Cancel(bpy.types.Operator):
    """Stop waiting"""

    bl_idname = "motionsearch.cancel"
    bl_label = "Cancel"

    def execute(self, _: bpy.types.Context) -> set[str]:
        tasks.cancel_all()
        return {"FINISHED"}


def _search_words(words: str) -> Task:
    if not words:
        raise Refusal("Type what the body does, such as: picks something up.")
    with connect() as client:
        yield from _search(client, partial(client.search_text, words))


def _search_armature(scene: bpy.types.Scene, armature: bpy.types.Object) -> Task:
    with connect() as client:
        file = "armature.npz", (yield from sample(scene, armature))
        yield from _search(client, partial(client.search, file, up_axis="z", mirror=session().mirror))


def _search(client: Any, ask: Callable[..., Any]) -> Task:
    answer = yield from in_thread("Searching", partial(ask, k=_RESULTS, scope=session().scope))
    session().results.clear()
    pictures.forget()
    for found in answer["results"]:
        result = session().results.add()
        for field in ("name", "clip_id", "start", "end", "mirrored"):
            setattr(result, field, found[field])
        result.label = found["label"] or ""
    say(" ".join(answer["warnings"]) or ("" if answer["results"] else "Nothing was found."))
    for index, found in enumerate(answer["results"]):
        fetch = partial(
            client.picture, found["clip_id"], start=found["start"], end=found["end"], mirror=found["mirrored"]
        )
        pictures.keep(index, (yield from in_thread(f"Fetching picture {index + 1}", fetch)))


def _import(name: str, clip_id: str, options: dict[str, Any]) -> Task:
    with connect() as client:
        cut = yield from in_thread(f"Cutting {name}", partial(client.cut, clip_id, format="glb", **options))
    import_cut(cut["data"], name)
    say(" ".join([f"Imported {name}.", *cut["warnings"]]))


def _open(clip_id: str, seconds: dict[str, float]) -> Task:
    yield from in_thread("Opening the browser", partial(webbrowser.open, web_page(clip_id, **seconds)))


CLASSES = (SearchWords, SearchArmature, ImportResult, OpenResult, Cancel)
