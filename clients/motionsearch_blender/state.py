"""What the add-on remembers. The server and key are preferences, so they never end up in a .blend file."""

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, FloatProperty, StringProperty

from .server import FIRST_URL


def _search_on_enter(session: "Session", _: bpy.types.Context) -> None:
    if session.words.strip() and not bpy.app.background:
        bpy.ops.motionsearch.search_words()


class Preferences(bpy.types.AddonPreferences):
    bl_idname = __package__

    url: StringProperty(name="Address", description="Where your motionsearch server is", default=FIRST_URL)
    key: StringProperty(name="Key", description="Only if the server asks for one", subtype="PASSWORD")

    def draw(self, _: bpy.types.Context) -> None:
        self.layout.prop(self, "url")
        self.layout.prop(self, "key")


class Result(bpy.types.PropertyGroup):
    clip_id: StringProperty()
    label: StringProperty()
    start: FloatProperty()
    end: FloatProperty()
    mirrored: BoolProperty()

    def seconds(self) -> dict[str, float]:
        """Without the noise of single precision."""
        return {"start": round(self.start, 4), "end": round(self.end, 4)}


class Session(bpy.types.PropertyGroup):
    words: StringProperty(name="Words", description="What the body does, in English", update=_search_on_enter)
    scope: EnumProperty(
        name="Find",
        items=[
            ("segment", "Moments", "The seconds that fit, also inside long takes"),
            ("clip", "Whole Clips", "Clips that fit from start to end"),
        ],
    )
    mirror: BoolProperty(name="Also Mirrored", description="Also find the armature's motion with the sides swapped")
    in_place: BoolProperty(name="Import in Place", description="Take out the travel over the ground")
    results: CollectionProperty(type=Result)
    message: StringProperty()
    failed: BoolProperty()


def session() -> Session:
    return bpy.context.window_manager.motionsearch


def say(message: str, failed: bool = False) -> None:
    session().message, session().failed = message, failed


CLASSES = (Preferences, Result, Session)
