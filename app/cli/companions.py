"""The second file that some formats need: an AMC's skeleton, and a glTF's buffer."""

import json
import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from app.errors import UnreadableFile

BUFFER_SUFFIXES = (".bin", ".glbin", ".glbuf")
COMPANION_SUFFIXES = (".asf", *BUFFER_SUFFIXES)
SKELETON_FOLDERS = ("asf", "skeleton", "skeletons")


@dataclass(frozen=True)
class Companions:
    paths: dict[str, Path] = field(default_factory=dict)  # by upload field: skeleton or buffer
    warnings: list[str] = field(default_factory=list)


class CompanionFinder:
    """Remembers what folders hold, so it suits one pass. `skeleton` and `buffer` are the user's choice."""

    def __init__(self, skeleton: Path | None = None, buffer: Path | None = None) -> None:
        self._skeleton, self._buffer = skeleton, buffer
        self._entries = cache(_list_entries)
        self._skeleton_folders = cache(self._list_skeleton_folders)
        self._spare_skeleton = cache(self._find_spare_skeleton)

    def find(self, file: Path) -> Companions:
        suffix = file.suffix.lower()
        if suffix == ".amc":
            return Companions({"skeleton": self._skeleton}) if self._skeleton else self._find_skeleton(file)
        if suffix == ".gltf" and (buffer := self._buffer or self._find_buffer(file)):
            return Companions({"buffer": buffer})
        return Companions()

    def _find_skeleton(self, amc: Path) -> Companions:
        """By name, nearest folder first. Another actor's skeleton would read without complaint, so guesses are few."""
        declared = _declared_skeleton(amc)
        here = amc.absolute().parent
        for folder in self._skeleton_folders(here):
            skeletons = self._entries(folder, ".asf")
            named = [asf for asf in skeletons if _is_named_after(amc, asf)]
            named = named or [asf for asf in skeletons if asf.name.casefold() == declared]
            if named:
                return Companions({"skeleton": max(named, key=lambda asf: len(asf.stem))})
        if spare := self._spare_skeleton(here):
            guess = f"Read with {spare.name}, the only ASF in its folder. If that is wrong, pass --skeleton."
            return Companions({"skeleton": spare}, [guess])
        raise UnreadableFile(
            f"No skeleton was found for {amc.name}. Put its ASF beside it, named like the start of the AMC's name "
            "(07.asf for 07_01.amc), or pass --skeleton.",
            code="missing_skeleton",
        )

    def _find_buffer(self, gltf: Path) -> Path | None:
        """A file must not make us upload whatever it names: only a buffer in its own folder, or below, is taken."""
        uri = _animation_buffer_uri(gltf)
        if uri is None:
            return None
        here, named = gltf.absolute().parent, PureWindowsPath(unquote(uri))
        if named.suffix.lower() in BUFFER_SUFFIXES and not named.anchor and ".." not in named.parts:
            below = self._entries(here.joinpath(*named.parts[:-1]))
            if found := [entry for entry in below if entry.name.casefold() == named.name.casefold()]:
                return min(found, key=lambda entry: entry.name != named.name)
        return next((entry for entry in self._entries(here, ".bin") if entry.stem == gltf.stem), None)

    def _list_skeleton_folders(self, here: Path) -> list[Path]:
        around = (*self._entries(here), *self._entries(here.parent))
        return [here, here.parent, *(entry for entry in around if entry.name.lower() in SKELETON_FOLDERS)]

    def _find_spare_skeleton(self, folder: Path) -> Path | None:
        """A folder's only ASF, unless the names of its AMCs show that it is one actor's."""
        skeletons = self._entries(folder, ".asf")
        if len(skeletons) != 1 or any(_is_named_after(amc, skeletons[0]) for amc in self._entries(folder, ".amc")):
            return None
        return skeletons[0]


def _list_entries(folder: Path, suffix: str = "") -> list[Path]:
    try:
        return sorted(
            entry for entry in folder.iterdir() if entry.name[0] != "." and entry.name.lower().endswith(suffix)
        )
    except (OSError, ValueError):
        return []


def _is_named_after(amc: Path, asf: Path) -> bool:
    """07_01 and boxer2 are named after 07 and boxer; 13_01 is not named after 1."""
    take, actor = amc.stem.casefold(), asf.stem.casefold()
    if not take.startswith(actor):
        return False
    following = take[len(actor) :][:1]
    return not following.isalnum() or following.isdigit() != actor[-1].isdigit()


def _declared_skeleton(amc: Path) -> str | None:
    from app.formats.text import decode_text

    with amc.open("rb") as file:
        found = re.search(r"^#!OML:ASF\s+(.+)", decode_text(file.read(1024)), re.MULTILINE)
    return PureWindowsPath(found[1].strip()).name.casefold() if found else None


def _animation_buffer_uri(gltf: Path) -> str | None:
    """None where the buffer is embedded, or the file is so damaged that the reader should say how."""
    from app.formats.text import decode_text

    try:
        scene = json.loads(decode_text(gltf.read_bytes()))
        accessor = scene["accessors"][scene["animations"][0]["samplers"][0]["output"]]
        view = scene["bufferViews"][accessor.get("bufferView", 0)]
        compressed = view.get("extensions", {}).get("EXT_meshopt_compression")
        uri = scene["buffers"][(compressed or view)["buffer"]]["uri"]
        return None if uri.startswith("data:") else uri
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def companions_of(file: Path, skeleton: Path | None, buffer: Path | None) -> Companions:
    """For a single file. What the user chose is passed on whatever the file is called."""
    if file.is_dir():
        raise UnreadableFile(f"{file} is a folder. Name one motion file in it.")
    chosen = {name: path for name, path in (("skeleton", skeleton), ("buffer", buffer)) if path}
    return Companions(chosen) if chosen else CompanionFinder().find(file)
