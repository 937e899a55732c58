"""An example hook for a publishing tool: store a take, and tell the animator which takes already look like it.

    python publish_hook.py hero:walk_v003 walk.bvh

Keep motionsearch_client.py beside it. MOTIONSEARCH_URL and MOTIONSEARCH_KEY name the server.
"""

import sys

from motionsearch_client import Client, MotionSearchError


def publish(client: Client, asset: str, path: str) -> list[str]:
    """Lines to show to the animator. Publishing the same file again changes nothing."""
    clip, change = client.put_clip(asset, path)
    if "published" not in clip["tags"]:
        client.update_clip(asset, tags=[*clip["tags"], "published"])  # an upload's tags would replace the stored ones
    lines = [f"{change}: {asset} ({clip['duration']:.1f} s)"]
    lines += [f"warning: {warning}" for warning in clip["warnings"]]
    for result in client.search_clip(asset, k=3)["results"]:
        lines.append(f"similar: {result['clip_id']} (distance {result['distance']:.3f})")
    return lines


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: python publish_hook.py ASSET FILE")
    try:
        with Client(timeout=30) as client:
            print("\n".join(publish(client, sys.argv[1], sys.argv[2])))
    except (MotionSearchError, OSError) as error:
        sys.exit(f"not published to motionsearch: {error}")
