"""How long a cut of up to 10 s takes from a real server, and what cuts do to searches meanwhile.

python -m benchmarks.cutting.speed
"""

import threading
from functools import partial
from operator import call

from benchmarks.data import DATA, source
from benchmarks.servers import Server, scratch_folder
from benchmarks.timing import median_ms
from motionsearch_client import Client

FILES = (
    "bvh/cmu_05_20_mb.bvh", "bvh/mixamo_beta_samba.bvh", "bvh/style100_example.bvh", "amc/05_20.amc",
    "fbx/mixamo_wave_metres.fbx", "gltf/mocopi_154241.vrma", "c3d/cmu_16_07.c3d",
)  # fmt: skip
CUTTERS = 8


def main() -> None:
    with scratch_folder() as scratch, Server(scratch, "--demo") as server, Client(server.url, "") as client:
        cuts = []
        for file in FILES:
            original = source(DATA / "formats" / file)
            clip = client.put_clip(original.name, (original.name, original.data), skeleton=original.skeleton).clip
            end = min(10, clip["duration"])
            cuts += [partial(client.cut, clip["id"], end=end, format=kind) for kind in ("bvh", "glb")]
            bvh, glb = (median_ms(call, [cut] * 5) for cut in cuts[-2:])
            print(f"{file:30} {end:4.1f} s at {clip['fps']:3.0f} fps: bvh {bvh:4.0f} ms, glb {glb:4.0f} ms")

        ids, done = [clip["id"] for clip in client.list_clips(limit=50)["items"]] * 4, threading.Event()

        def keep_cutting() -> None:
            while not done.is_set():
                cuts[0]()

        alone = median_ms(client.search_clip, ids)
        cutters = [threading.Thread(target=keep_cutting) for _ in range(CUTTERS)]
        for cutter in cutters:
            cutter.start()
        try:
            beside = median_ms(client.search_clip, ids)
        finally:
            done.set()
            for cutter in cutters:
                cutter.join()
        print(
            f"A search: {alone:.1f} ms alone, {beside:.1f} ms while {CUTTERS} clients cut: {beside / alone:.1f} times"
        )


if __name__ == "__main__":
    main()
