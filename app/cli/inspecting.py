"""`inspect`: how a file is read, with no server."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument

from app.cli import options as flags
from app.cli.companions import companions_of
from app.cli.output import print_json, print_table, say, warn


def inspect(
    file: Annotated[Path, Argument(help="A motion file.")],
    fps: flags.Fps = None,
    up_axis: flags.UpAxis = None,
    take: flags.Take = None,
    joint_map: flags.JointMap = None,
    skeleton: flags.Skeleton = None,
    buffer: flags.Buffer = None,
    as_json: flags.Json = False,
) -> None:
    """Show how a file is read. Needs no server.

    If a joint is wrong, save the joint_map that this prints, correct it, and pass it as --joint-map.
    """
    from app.formats import ReadOptions, Source, read_file
    from app.formats.limits import check_limit

    check_limit(file.stat().st_size, "bytes")
    companions = companions_of(file, skeleton, buffer)
    source = Source(
        file.name, file.read_bytes(), **{name: path.read_bytes() for name, path in companions.paths.items()}
    )
    reading = read_file(source, ReadOptions(**flags.overrides(fps, up_axis, take, joint_map)))
    motion, warnings = reading.motion, [*companions.warnings, *reading.warnings]
    if as_json:
        timing = {"duration": motion.duration, "fps": motion.fps, "frames": motion.frames}
        layout = {name: getattr(reading, name) for name in ("take", "takes", "up_axis", "joint_map")}
        print_json({"format": reading.format, **timing, **layout, "warnings": warnings})
        return
    rows = [
        ("format", reading.format),
        *((name, path.name) for name, path in companions.paths.items()),
        ("duration", f"{motion.duration:.2f} s ({motion.frames:,} frames at {motion.fps:g} fps)"),
        ("up axis", reading.up_axis),
    ]
    for number, name in enumerate(reading.takes):
        rows.append(("" if number else "takes", f"{name} (shown)" if name == reading.take else name))
    print_table((), rows)
    say("joint_map")
    for line in json.dumps(reading.joint_map, indent=2, ensure_ascii=False).split("\n"):
        say(line)
    warn(warnings)
