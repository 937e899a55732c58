"""Which format a file is in: by its content first, and by its extension only where that tells nothing."""

import re

from app.errors import UnreadableFile
from app.formats.catalog import extension_of, format_of, formats
from app.formats.format import SIGNATURE_BYTES, Format
from app.formats.reading import Source
from app.formats.text import decode_text
from app.remedies import Remedy

_EXPORT = "Export the motion as BVH, FBX, glTF or C3D."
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


def detect_format(source: Source) -> Format:
    data, extension = source.data, extension_of(source.name)
    likeliest_first = sorted(formats(), key=lambda format: extension not in format.extensions)
    if found := next((format for format in likeliest_first if data.startswith(format.magic)), None):
        return found
    head = decode_text(data[:SIGNATURE_BYTES])
    for pattern, cause in _OTHER_TEXT.items():
        if re.search(pattern, head, re.IGNORECASE):
            raise UnreadableFile(f"The file is {cause}", code="unknown_format")
    if found := next((format for format in likeliest_first if format.is_signed(data, head)), None):
        return found
    if re.search(r"(?im)^[ \t]*:bonedata\b", head):
        raise UnreadableFile(
            f"The file is an ASF, which is a skeleton without motion. {Remedy.SEND_AMC}",
            code="no_animation",
        )
    if not head.strip():
        raise UnreadableFile("The file is empty. Export or copy it again.", code="empty_file")
    if (named := format_of(source.name)) and named.is_hinted(head):
        return named
    for magics, cause in _OTHER_MAGIC.items():
        if data.startswith(magics):
            raise UnreadableFile(f"The file is {cause}", code="unknown_format")
    titles = ", ".join(dict.fromkeys(format.title for format in formats()))
    subject = f"The file is named {extension}, but its content" if named else "The file"
    raise UnreadableFile(f"{subject} is none of {titles}. Export it as one of them.", code="unknown_format")
