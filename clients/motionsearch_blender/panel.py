"""The Motion tab in the 3D view's sidebar."""

import textwrap

import bpy

from . import pictures, tasks
from .sampling import frame_range
from .server import preferences
from .state import Result, session

_PIXELS_PER_LETTER = 7


class _InSidebar:
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Motion"


class ServerPanel(_InSidebar, bpy.types.Panel):
    bl_idname = "MOTIONSEARCH_PT_server"
    bl_label = "Server"

    def draw(self, _: bpy.types.Context) -> None:
        self.layout.prop(preferences(), "url")
        self.layout.prop(preferences(), "key")


class SearchPanel(_InSidebar, bpy.types.Panel):
    bl_idname = "MOTIONSEARCH_PT_search"
    bl_label = "Find Motion"

    def draw(self, context: bpy.types.Context) -> None:
        layout, now = self.layout, session()
        layout.row().prop(now, "scope", expand=True)
        row = layout.row(align=True)
        row.prop(now, "words", text="", placeholder="picks something up")
        row.operator("motionsearch.search_words", text="", icon="VIEWZOOM")
        layout.operator("motionsearch.search_armature", text="Like the Selected Armature", icon="ARMATURE_DATA")
        row = layout.row()
        row.label(text="Frames {} to {}".format(*frame_range(context.scene)))
        row.prop(now, "mirror")
        for doing in tasks.doing():
            row = layout.row()
            row.label(text=doing, icon="TIME", translate=False)
            row.operator("motionsearch.cancel", text="", icon="X")
        if now.message:
            _draw_message(layout.box().column(align=True), context)
        if now.results:
            layout.prop(now, "in_place")
        for index, result in enumerate(now.results):
            _draw_result(layout.box().row(), index, result)


def _draw_message(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    """A label does not wrap by itself."""
    letters = context.region.width / (_PIXELS_PER_LETTER * (context.preferences.system.ui_scale or 1)) - 6
    layout.alert = session().failed
    for line in textwrap.wrap(session().message, max(16, int(letters)), max_lines=14):
        layout.label(text=line, translate=False)


def _draw_result(layout: bpy.types.UILayout, index: int, result: Result) -> None:
    picture = pictures.of(index)
    layout.template_icon(icon_value=picture.icon_id if picture else 0, scale=4.5)
    column = layout.column(align=True)
    column.label(text=result.name, translate=False)
    column.label(text=result.label, translate=False)
    column.label(text=f"{result.start:.1f} to {result.end:.1f} s", icon="MOD_MIRROR" if result.mirrored else "NONE")
    row = column.row(align=True)
    row.operator("motionsearch.import_result", icon="IMPORT").index = index
    row.operator("motionsearch.open_result", text="", icon="URL").index = index


CLASSES = (ServerPanel, SearchPanel)
