"""Search a motionsearch library from Blender's 3D view. The server offers this folder, with the client, as a zip."""

import bpy

from . import operators, panel, pictures, state, tasks

# For studios that put add-ons in a scripts folder. Installed from its zip, it goes by blender_manifest.toml.
bl_info = {"name": "motionsearch", "blender": (4, 2, 0), "category": "Animation"}

_register_classes, _unregister_classes = bpy.utils.register_classes_factory(
    [*state.CLASSES, *operators.CLASSES, *panel.CLASSES]
)


@bpy.app.handlers.persistent
def _before_another_file(*_: object) -> None:
    tasks.cancel_all()


def register() -> None:
    _register_classes()
    bpy.types.WindowManager.motionsearch = bpy.props.PointerProperty(type=state.Session)
    bpy.app.handlers.load_pre.append(_before_another_file)


def unregister() -> None:
    tasks.cancel_all()
    pictures.forget()
    bpy.app.handlers.load_pre.remove(_before_another_file)
    del bpy.types.WindowManager.motionsearch
    _unregister_classes()
