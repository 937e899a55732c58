"""Flags that several commands share."""

import json
import math
import re
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from app.errors import InvalidOption
from motionsearch_client import DEFAULT_URL as DEFAULT_URL
from motionsearch_client import Client

SILENCE_SECONDS = 600.0  # long enough for a server to read the largest file

Url = Annotated[str, Option("--url", envvar="MOTIONSEARCH_URL", metavar="URL", help="The server.")]
Key = Annotated[str | None, Option("--key", envvar="MOTIONSEARCH_KEY", metavar="KEY", help="An access key.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Wait = Annotated[bool, Option("--wait/--no-wait", help="Follow the job to its end, or only start it.")]

Fps = Annotated[float | None, Option("--fps", help="Read the file at this frame rate.")]
UpAxis = Annotated[str | None, Option("--up-axis", help="The file's up axis: x, y or z, with an optional sign.")]
Take = Annotated[str | None, Option("--take", help="A take's name, or its number from 0.")]
JointMap = Annotated[
    str | None,
    Option("--joint-map", metavar="JSON", help="Our joint names to the file's: a JSON object, or a file of one."),
]
Skeleton = Annotated[Path | None, Option("--skeleton", help="The ASF of an AMC, where its name does not tell.")]
Buffer = Annotated[Path | None, Option("--buffer", help="The .bin of a .gltf, where it is not beside it.")]

Labels = Annotated[list[str] | None, Option("--label", help="Only clips with this label; repeat for any of several.")]
Tags = Annotated[list[str] | None, Option("--tag", help="Only clips with this tag; repeat for all of several.")]


def connect(url: str, key: str | None, retries: int = 2) -> Client:
    return Client(url, key, SILENCE_SECONDS, retries)


def given(**values: Any) -> dict[str, Any]:
    """The flags that the user set. The rest are left to the server's defaults."""
    return {name: value for name, value in values.items() if value is not None and value is not False}


def overrides(fps: float | None, up_axis: str | None, take: str | None, joint_map: str | None) -> dict[str, Any]:
    if fps is not None and not 0 < fps < math.inf:
        raise InvalidOption(f"--fps is {fps:g}. Give a rate above zero, such as 120.")
    if up_axis is not None and not re.fullmatch("[+-]?[xyz]", up_axis.lower()):
        raise InvalidOption(f"--up-axis is {up_axis!r}. Give x, y or z, with an optional sign.")
    return given(fps=fps, up_axis=up_axis, take=take, joint_map=None if joint_map is None else _joint_map(joint_map))


def _joint_map(argument: str) -> dict[str, str]:
    """Also takes all that `inspect --json` printed."""
    from app.formats.text import decode_text

    text = argument if argument.lstrip().startswith("{") else decode_text(Path(argument).read_bytes())
    remedy = 'It should look like {"hips": "Pelvis"}; `motionsearch inspect FILE` prints one to edit.'
    try:
        mapping = json.loads(text)
    except json.JSONDecodeError as error:
        raise InvalidOption(f"--joint-map is not JSON: line {error.lineno}: {error.msg}. {remedy}") from None
    if isinstance(mapping, dict):
        mapping = mapping.get("joint_map", mapping)
    if not isinstance(mapping, dict) or not all(isinstance(name, str) for name in mapping.values()):
        raise InvalidOption(f"--joint-map is not an object of joint names. {remedy}")
    return mapping
