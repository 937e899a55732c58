"""Which format a file is in: by its content first, and by its extension only where that tells nothing."""

import re
from pathlib import PurePosixPath

from app.errors import UnreadableFile
from app.formats.c3d_parameters import parameter_start
from app.formats.reading import Source
from app.formats.text import decode_text

FORMATS = "BVH, ASF/AMC, FBX, glTF, GLB, VRMA, C3D, TRC, NPZ or NPY"

_MAGIC = {b"Kaydara FBX Binary": "fbx", b"glTF": "glb", b"\x93NUMPY": "npy", b"PK\x03\x04": "npz", b"PK\x05\x06": "npz"}
_TEXT = {
    "bvh": r"^[ \t]*(HIERARCHY\b|ROOT\b[^\n{]{0,200}\s{0,200}\{)",
    "trc": r'^[ "]*(PathFileType|Frame ?#"?[\t ,;"]+Time)',
    "fbx": r"^(; FBX \d|FBXHeaderExtension:)",
    "asf": r"^[ \t]*:bonedata\b",
    "amc": r"^[ \t]*:(FULLY-SPECIFIED|DEGREES|RADIANS)\b|^[ \t]*\d+[ \t]*\n\s{0,200}root[ \t]+[-+.\d]",
    "gltf": r'\A\s*\{[\s\S]*"(asset|accessors|buffers|bufferViews|scenes)"\s*:',
}
_EXPORT = f"Export the motion as {FORMATS}."
_OTHER_TEXT = {
    r"\Aversion https://git-lfs": "a Git LFS pointer, not the file that it stands for. Run `git lfs pull`.",
    r"\A\s*(<!--[\s\S]{0,2000}?-->\s*)?<(!doctype html|html|head|body)": (
        "a web page, as a failed download leaves behind. Download the raw file."
    ),
    r"\A/annex/objects/": "a git-annex pointer, not the file that it stands for. Run `git annex get`.",
    r"\A\s*<": f"XML, as COLLADA and MVNX are. {_EXPORT}",
}
_OTHER_MAGIC = {
    (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!", b"\xfd7zXZ", b"BZh"): "a compressed archive. Unpack it first.",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): (
        "a Python pickle, which is never loaded. Save the joint positions with numpy.savez."
    ),
    (b"\x00\x05\x16\x07",): "a macOS `._` companion, which holds no motion. Send the file without that prefix.",
    (b"BLENDER",): f"a Blender project. {_EXPORT}",
    (b"Vocaloid Motion",): f"a VMD, which holds no skeleton. Apply it to a model. {_EXPORT}",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"%PDF"): f"a picture or a document. {_EXPORT}",
}


def detect_format(source: Source) -> str:
    data = source.data
    suffix = PurePosixPath(source.name.lower()).suffix[1:]
    for magic, name in _MAGIC.items():
        if data.startswith(magic):
            return "vrma" if name == "glb" and suffix == "vrma" else name
    head = decode_text(data[:65536])
    for pattern, cause in _OTHER_TEXT.items():
        if re.search(pattern, head, re.IGNORECASE):
            raise UnreadableFile(f"The file is {cause}", code="unknown_format")
    name = next((name for name, pattern in _TEXT.items() if re.search(pattern, head, re.IGNORECASE | re.MULTILINE)), "")
    if name == "asf":
        raise UnreadableFile(
            "The file is an ASF, which is a skeleton without motion. Send an AMC as `file`, and this as `skeleton`.",
            code="no_animation",
        )
    if name:
        return name
    if parameter_start(data):
        return "c3d"
    if not head.strip():
        raise UnreadableFile("The file is empty. Export or copy it again.", code="empty_file")
    if suffix == "gltf" and head.lstrip().startswith("{"):
        return "gltf"
    if suffix == "amc" and re.search(r"(?m)^[ \t]*\d+[ \t]*\n[ \t]*\w+[ \t]+[-+.\d]", head):
        return "amc"
    for magics, cause in _OTHER_MAGIC.items():
        if data.startswith(magics):
            raise UnreadableFile(f"The file is {cause}", code="unknown_format")
    named = (
        f"is named .{suffix}, but its content is not"
        if suffix.upper() in re.findall(r"\w+", FORMATS.upper())
        else "is not"
    )
    raise UnreadableFile(f"The file {named} {FORMATS}. Export it as one of them.", code="unknown_format")
