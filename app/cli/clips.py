"""`clips`, `delete` and `duplicates`."""

from itertools import islice
from typing import Annotated

from typer import Argument, Option

from app.cli import options as flags
from app.cli.jobs import follow
from app.cli.options import connect
from app.cli.output import count, print_json, print_table, say, tell


def clips(
    words: Annotated[list[str] | None, Argument(help="Words in the id, name, label, tags or metadata.")] = None,
    label: flags.Labels = None,
    tag: flags.Tags = None,
    limit: Annotated[int | None, Option(min=1, help="List no more than this many.")] = None,
    url: flags.Url = flags.DEFAULT_URL,
    key: flags.Key = None,
    as_json: flags.Json = False,
) -> None:
    """List the library's clips."""
    client, query = connect(url, key), " ".join(words) if words else None
    found = list(islice(client.iter_clips(query, label=label, tag=tag), limit))
    total = client.list_clips(query, label=label, tag=tag, limit=1)["total"] if len(found) == limit else len(found)
    if as_json:
        print_json({"items": found, "total": total})
        return
    if found:
        rows = ((clip["id"], clip["label"], f"{clip['duration']:.2f}", ", ".join(clip["tags"])) for clip in found)
        print_table(("clip", "label", "seconds", "tags"), rows)
    tell(f"{len(found):,} of {count(total, 'clip')}" if total > len(found) else count(total, "clip"))


def delete(
    clip_ids: Annotated[list[str], Argument(metavar="ID...", help="Stored clips.")],
    url: flags.Url = flags.DEFAULT_URL,
    key: flags.Key = None,
    as_json: flags.Json = False,
) -> None:
    """Delete clips. If one of the ids is unknown, none is deleted."""
    client = connect(url, key)
    known = [client.get_clip(clip_id)["id"] for clip_id in dict.fromkeys(clip_ids)]
    for clip_id in known:
        client.delete_clip(clip_id)
    if as_json:
        print_json({"deleted": known})
    else:
        say(f"Deleted {count(len(known), 'clip')}.")


def duplicates(
    wait: flags.Wait = True, url: flags.Url = flags.DEFAULT_URL, key: flags.Key = None, as_json: flags.Json = False
) -> None:
    """Find takes that are stored more than once, in any format."""
    client = connect(url, key)
    result = follow(client, client.find_duplicates(), "Finding duplicates", wait, as_json)
    if as_json:
        print_json(result)
    elif result["groups"]:
        rows = ((number, clip_id) for number, group in enumerate(result["groups"], 1) for clip_id in group)
        print_table(("group", "clip"), rows)
    else:
        say("No duplicates.")
