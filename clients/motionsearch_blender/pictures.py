"""The results' still pictures, as icons. Blender reads an icon's file when it first draws it, so the files stay."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

import bpy
import bpy.utils.previews

_icons: bpy.utils.previews.ImagePreviewCollection | None = None
_folder = Path()


def keep(index: int, png: bytes) -> None:
    global _icons, _folder
    if _icons is None:
        _icons, _folder = bpy.utils.previews.new(), Path(tempfile.mkdtemp(dir=bpy.app.tempdir or None))
    path = _folder / f"{index}.png"
    path.write_bytes(png)
    _icons.load(str(index), str(path), "IMAGE")


def of(index: int) -> bpy.types.ImagePreview | None:
    return None if _icons is None else _icons.get(str(index))


def forget() -> None:
    global _icons
    if _icons is not None:
        bpy.utils.previews.remove(_icons)
        shutil.rmtree(_folder, ignore_errors=True)
        _icons = None
