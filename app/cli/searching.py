"""`search`, `compound`, `poses`, `transitions` and `classify`."""

import re
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from app.cli import options as flags
from app.cli.companions import companions_of
from app.cli.options import connect, given
from app.cli.output import count, print_json, print_table, tell, warn
from app.errors import InvalidOption
from motionsearch_client import Answer, Part

QueryFile = Annotated[Path | None, Argument(help="A motion file; it is not stored.", show_default=False)]
QueryClip = Annotated[str | None, Option("--clip", metavar="ID", help="A stored clip, in place of a file.")]
ClipId = Annotated[str, Argument(metavar="ID", help="A stored clip.")]
K = Annotated[int | None, Option("--k", "-k", help="How many results.  [default: 10]")]
Method = Annotated[str | None, Option("--method", help="learned (default), derivative, vgpd, distance_matrix or slbf.")]
PoseMethod = Annotated[str | None, Option("--method", help="learned or rdsr. By default, rdsr while it is active.")]
Scope = Annotated[str | None, Option("--scope", help="clip (default), or segment to look inside longer takes.")]
Start = Annotated[float | None, Option("--start", help="Use the query from this second.")]
End = Annotated[float | None, Option("--end", help="Use the query up to this second.")]
Body = Annotated[str | None, Option("--body", help="whole (default), upper or lower.")]
Mirror = Annotated[bool, Option("--mirror", help="Also match left and right swapped.")]
MaxDistance = Annotated[float | None, Option("--max-distance", help="Drop results that are further.")]
Exhaustive = Annotated[bool, Option("--exhaustive", help="Skip every bound: slower, with the same results.")]


def search(
    file: QueryFile = None,
    clip: QueryClip = None,
    k: K = None,
    method: Method = None,
    scope: Scope = None,
    start: Start = None,
    end: End = None,
    body: Body = None,
    mirror: Mirror = False,
    label: flags.Labels = None,
    tag: flags.Tags = None,
    max_distance: MaxDistance = None,
    exhaustive: Exhaustive = False,
    window: Annotated[int | None, Option(help="For derivative: frames per window.")] = None,
    tolerance: Annotated[float | None, Option(help="For derivative: how wide its filter is.")] = None,
    fps: flags.Fps = None,
    up_axis: flags.UpAxis = None,
    take: flags.Take = None,
    joint_map: flags.JointMap = None,
    skeleton: flags.Skeleton = None,
    buffer: flags.Buffer = None,
    url: flags.Url = flags.DEFAULT_URL,
    key: flags.Key = None,
    as_json: flags.Json = False,
) -> None:
    """Find clips that move like a file or a stored clip."""
    options = given(k=k, method=method, scope=scope, start=start, end=end, body=body, mirror=mirror, label=label)
    options |= given(tag=tag, max_distance=max_distance, exhaustive=exhaustive, window=window, tolerance=tolerance)
    options |= _reading(file, clip, flags.overrides(fps, up_axis, take, joint_map), skeleton, buffer)
    client = connect(url, key)
    _show(client.search(file, **options) if file else client.search_clip(str(clip), **options), as_json)


def compound(
    sequence: Annotated[list[str] | None, Argument(metavar="[PART]...", help="Parts in the order they occur.")] = None,
    max_gap: Annotated[float | None, Option(help="The most seconds between two parts of a sequence.")] = None,
    upper: Annotated[str | None, Option(metavar="PART", help="What the upper body does.")] = None,
    lower: Annotated[str | None, Option(metavar="PART", help="What the lower body does meanwhile.")] = None,
    k: K = None,
    method: Method = None,
    body: Body = None,
    mirror: Mirror = False,
    label: flags.Labels = None,
    tag: flags.Tags = None,
    max_distance: MaxDistance = None,
    exhaustive: Exhaustive = False,
    url: flags.Url = flags.DEFAULT_URL,
    key: flags.Key = None,
    as_json: flags.Json = False,
) -> None:
    """Find one move after another, or two half bodies at once.

    A PART is a stored clip's id, or ID@START-END in seconds: walk.bvh@1-2.5. Either time may be left out.
    """
    options = given(k=k, method=method, body=body, mirror=mirror, label=label, tag=tag)
    options |= given(max_distance=max_distance, exhaustive=exhaustive)
    client = connect(url, key)
    if sequence and upper is None and lower is None:
        _show(client.search_sequence([_part(part) for part in sequence], max_gap=max_gap, **options), as_json)
    elif upper and lower and not sequence and max_gap is None:
        _show(client.search_bodies(_part(upper), _part(lower), **options), as_json)
    else:
        raise InvalidOption("Give either a sequence of parts, with --max-gap if you like, or both --upper and --lower.")


def poses(
    clip: ClipId,
    time: Annotated[float, Option(help="The second at which the clip has the pose.")],
    k: K = None,
    method: PoseMethod = None,
    body: Body = None,
    mirror: Mirror = False,
    label: flags.Labels = None,
    tag: flags.Tags = None,
    max_distance: MaxDistance = None,
    exhaustive: Exhaustive = False,
    url: flags.Url = flags.DEFAULT_URL,
    key: flags.Key = None,
    as_json: flags.Json = False,
) -> None:
    """Find the poses nearest to one pose of a stored clip."""
    options = given(k=k, method=method, body=body, mirror=mirror, label=label, tag=tag)
    options |= given(max_distance=max_distance, exhaustive=exhaustive)
    _show(connect(url, key).search_poses(clip, time, **options), as_json)


def transitions(
    clip: ClipId,
    time: Annotated[float | None, Option(help="Leave the clip at this second.")] = None,
    to: Annotated[str | None, Option(metavar="ID", help="Only into this clip.")] = None,
    k: K = None,
    method: PoseMethod = None,
    body: Body = None,
    mirror: Mirror = False,
    label: flags.Labels = None,
    tag: flags.Tags = None,
    max_distance: MaxDistance = None,
    exhaustive: Exhaustive = False,
    url: flags.Url = flags.DEFAULT_URL,
    key: flags.Key = None,
    as_json: flags.Json = False,
) -> None:
    """Find where a stored clip can blend into others."""
    options = given(k=k, method=method, body=body, mirror=mirror, label=label, tag=tag)
    options |= given(max_distance=max_distance, exhaustive=exhaustive)
    _show(connect(url, key).search_transitions(clip, time, to=to, **options), as_json)


def classify(
    file: QueryFile = None,
    clip: QueryClip = None,
    k: K = None,
    method: Annotated[str | None, Option(help="nearest (default) or action_graph.")] = None,
    scope: Scope = None,
    start: Start = None,
    end: End = None,
    body: Body = None,
    mirror: Mirror = False,
    label: flags.Labels = None,
    tag: flags.Tags = None,
    max_distance: MaxDistance = None,
    exhaustive: Exhaustive = False,
    fps: flags.Fps = None,
    up_axis: flags.UpAxis = None,
    take: flags.Take = None,
    joint_map: flags.JointMap = None,
    skeleton: flags.Skeleton = None,
    buffer: flags.Buffer = None,
    url: flags.Url = flags.DEFAULT_URL,
    key: flags.Key = None,
    as_json: flags.Json = False,
) -> None:
    """Suggest labels for a file or a stored clip."""
    options = given(k=k, method=method, scope=scope, start=start, end=end, body=body, mirror=mirror, label=label)
    options |= given(tag=tag, max_distance=max_distance, exhaustive=exhaustive)
    options |= _reading(file, clip, flags.overrides(fps, up_axis, take, joint_map), skeleton, buffer)
    client = connect(url, key)
    answer = client.classify(file, **options) if file else client.classify_clip(str(clip), **options)
    if as_json:
        print_json(answer)
        return
    print_table(("label", "score"), ((entry["label"], f"{entry['score']:.3f}") for entry in answer["labels"]))
    warn(answer["warnings"])


def _reading(
    file: Path | None, clip: str | None, overrides: dict[str, Any], skeleton: Path | None, buffer: Path | None
) -> dict[str, Any]:
    """The fields that go with the query's file."""
    if (file is None) == (clip is None):
        raise InvalidOption("Give one query: either a FILE, or a stored clip as --clip ID.")
    if file is None:
        if unused := [*overrides, *given(skeleton=skeleton, buffer=buffer)]:
            flag = "--" + unused[0].replace("_", "-")
            raise InvalidOption(f"{flag} says how to read a file, and a stored clip is already read. Leave it out.")
        return {}
    if not file.exists():
        raise InvalidOption(f"There is no file {file}. For a stored clip, use --clip ID.")
    companions = companions_of(file, skeleton, buffer)
    warn(companions.warnings)
    return {**overrides, **companions.paths}


def _part(text: str) -> Part:
    found = re.fullmatch(r"(.+)@(\d*\.?\d+)?-(\d*\.?\d+)?", text)
    if not found:
        return {"clip_id": text}
    part: Part = {"clip_id": found[1]}
    if found[2]:
        part["start"] = float(found[2])
    if found[3]:
        part["end"] = float(found[3])
    return part


def _show(answer: Answer, as_json: bool) -> None:
    if as_json:
        print_json(answer)
        return
    rows = [
        {
            "rank": result["rank"],
            "clip": result["clip_id"],
            "label": result["label"],
            "distance": f"{result['distance']:.4f}",
            "from": None if result.get("from_time") is None else f"{result['from_time']:.2f}",
            "start": f"{result['start']:.2f}",
            "end": f"{result['end']:.2f}",
            "parts": " ".join(f"{start:.2f}-{end:.2f}" for start, end in result["parts"]) or None,
            "mirrored": "yes" if result["mirrored"] else None,
        }
        for result in answer["results"]
    ]
    if rows:
        columns = [name for name in rows[0] if any(row[name] is not None for row in rows)]
        print_table(columns, ([row[name] for name in columns] for row in rows))
    warn(answer["warnings"])
    stats = answer["stats"]
    if not stats["clips"]:
        warn(["There was no clip to search. Import some, or check that --label and --tag are spelled as stored."])
    tell(f"{count(len(rows), 'result')} from {count(int(stats['clips']), 'clip')} in {stats['took_ms']:.1f} ms")
