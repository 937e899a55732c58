"""Which motion files there are, and the ids that they get."""

import os
import re
import socket
import stat
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote

from app.cli.companions import COMPANION_SUFFIXES
from app.cli.output import describe
from motionsearch_client import Clip

MOTION_SUFFIXES = (".bvh", ".amc", ".fbx", ".gltf", ".glb", ".vrma", ".c3d", ".trc", ".npy", ".npz")
_HIDDEN = (".", "~$")
_LITTER = ("__MACOSX", "$RECYCLE.BIN", "System Volume Information", "lost+found", "@eaDir", "#recycle")

Stamp = tuple[int, int, int]  # size, and the times of the last write and change; any write gives a new one


@dataclass(frozen=True)
class MotionFile:
    path: Path
    id: str
    relative: str  # to the imported folder, with forward slashes
    origin: str


@dataclass
class Scan:
    files: list[MotionFile] = field(default_factory=list)
    ids: set[str] = field(default_factory=set)  # of every motion file, even one that cannot be imported
    folders: dict[str, Path] = field(default_factory=dict)  # by origin; only those that hold motion files
    unseen: list[str] = field(default_factory=list)  # the start of the ids under folders that could not be listed
    stamps: dict[Path, Stamp] = field(default_factory=dict)  # of motion files and their companions
    failures: dict[str, str] = field(default_factory=dict)  # path to cause
    ignored: Counter[str] = field(default_factory=Counter)  # by suffix


def scan(paths: Sequence[Path], prefix: str = "") -> Scan:
    found = Scan()
    for path in paths:
        if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where access is denied
            before, origin = len(found.files), origin_of(path, prefix)
            _walk(found, path, "", prefix, origin, (path.resolve(),))
            if len(found.files) > before:
                found.folders[origin] = path
            else:
                cause = (
                    f"There is no motion file in it ({' '.join(MOTION_SUFFIXES)}). Is it mounted? Its clips are kept."
                )
                found.failures.setdefault(str(path), cause)
        elif path.suffix.lower() not in COMPANION_SUFFIXES or len(paths) == 1:  # `import *` also names the ASFs
            _add(found, path, path.name, prefix, origin_of(path.parent, prefix))
    _drop_rivals(found)
    return found


def origin_of(folder: Path, prefix: str) -> str:
    """Imports of one folder under two prefixes are apart, so that neither prunes the other's clips."""
    place = _as_text(f"{socket.gethostname()}:{folder.resolve()}")
    return f"{place} (prefix {_id(prefix, '')})" if prefix else place


def is_passed_over(name: str) -> bool:
    """Whether a file is imported only where it is named by itself."""
    return name.startswith(_HIDDEN) or Path(name).suffix.lower() not in MOTION_SUFFIXES


def stamp_of(path: Path) -> Stamp:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise OSError(f"{path} is not an ordinary file")
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


def take_id(file_id: str, take: str) -> str:
    return file_id + "#" + re.sub(r"[/\x00-\x1f\x7f-\x9f]", lambda found: quote(found[0], safe=""), take)


def file_id_of(clip: Clip) -> str:
    return clip["id"] if clip["take"] is None else clip["id"].removesuffix(take_id("", clip["take"]))


def _walk(found: Scan, folder: Path, relative: str, prefix: str, origin: str, above: tuple[Path, ...]) -> None:
    """`above` holds the real folders on the way here, so that a link back to one of them is not followed."""
    try:
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
    except OSError as error:
        found.failures[str(folder)] = f"It cannot be listed ({error.strerror}). Its clips are kept."
        found.unseen.append(_id(prefix, relative))
        return
    for entry in entries:
        if entry.name.startswith(_HIDDEN) or entry.name in _LITTER:
            continue
        path = folder / entry.name
        suffix = path.suffix.lower()
        try:
            is_folder, is_file = entry.is_dir(), entry.is_file()
        except OSError:
            is_folder = is_file = False
        if is_folder:
            if (real := path.resolve()) not in above:
                _walk(found, path, f"{relative}{entry.name}/", prefix, origin, (*above, real))
        elif suffix in MOTION_SUFFIXES:
            _add(found, path, relative + entry.name, prefix, origin)
        elif not is_file:  # perhaps a link to a drive that is away
            found.unseen.append(_id(prefix, f"{relative}{entry.name}/"))
        elif suffix in COMPANION_SUFFIXES:
            with suppress(OSError):
                found.stamps[path.absolute()] = stamp_of(path)
        else:
            found.ignored[suffix or "no extension"] += 1


def _add(found: Scan, path: Path, relative: str, prefix: str, origin: str) -> None:
    file = MotionFile(path, _id(prefix, relative), _as_text(relative), origin)
    found.ids.add(file.id)
    try:
        found.stamps[path.absolute()] = stamp_of(path)
    except OSError as error:
        found.failures[str(path)] = error.strerror or describe(error)
    else:
        found.files.append(file)


def _drop_rivals(found: Scan) -> None:
    """Of two files with one id, neither may overwrite the other."""
    by_id: dict[str, list[MotionFile]] = defaultdict(list)
    for file in found.files:
        if not any(file.path.resolve() == other.path.resolve() for other in by_id[file.id]):
            by_id[file.id].append(file)
    found.files = [files[0] for files in by_id.values() if len(files) == 1]
    for files in by_id.values():
        if len(files) > 1:
            for file, other in zip(files, [*files[1:], files[0]], strict=True):
                found.failures[str(file.path)] = (
                    f"{other.path} would get the same id, {file.id}. "
                    "Import a folder that holds both, or each with its own --prefix."
                )


def _id(prefix: str, relative: str) -> str:
    return _as_text(prefix + relative).replace("/", ":")


def _as_text(path: str) -> str:
    """Bytes of a path that are not UTF-8 are spelled out, so that two such paths stay distinct."""
    return os.fsencode(path).decode(errors="backslashreplace")
