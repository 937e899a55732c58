"""`motionsearch import` of BVH and AMC files into a real server, and where the time goes.

python -m benchmarks.server.importing
"""

import shutil
import time
from pathlib import Path

from threadpoolctl import threadpool_limits

from app.formats import read_file
from app.methods.learned.method import METHOD
from benchmarks.data import DATA, source
from benchmarks.servers import Server, scratch_folder

FOLDERS = {"bvh": ["cmu/bvh"] * 20, "amc": ["cmu/amc", "hdm05"]}  # enough that starting the command counts little


def own_work(paths: list[Path]) -> tuple[float, float]:
    """Seconds that one core spends on reading the files, and on their features."""
    reading = encoding = 0.0
    for file in map(source, paths):
        began, motion, read = time.perf_counter(), read_file(file).motion, time.perf_counter()
        METHOD.encode_variants(METHOD.default_model(), motion, METHOD.stored_variants)
        reading, encoding = reading + read - began, encoding + time.perf_counter() - read
    return reading, encoding


def main() -> None:
    for kind, folders in FOLDERS.items():
        with scratch_folder() as scratch, Server(scratch) as server:
            for number, folder in enumerate(folders):
                shutil.copytree(DATA / folder, scratch / "files" / str(number), copy_function=shutil.copyfile)
            paths = sorted((scratch / "files").rglob(f"*.{kind}"))
            for number, path in enumerate(paths):  # equal files would be stored once
                path.write_bytes(path.read_bytes() + b"\n" * (number // 20))
            own_work(paths[:1])
            reading, encoding = own_work(paths)
            server_before, database_before = server.cpu_seconds()
            seconds = server.run("import", str(scratch / "files"))
            in_server, in_database = server.cpu_seconds()
            megabytes, hours = sum(p.stat().st_size for p in paths) / 1e6, server.http.get("/v1/stats").json()["hours"]
        print(
            f"{kind}: {len(paths)} files, {megabytes:.0f} MB in {seconds:.1f} s: {megabytes / seconds:.1f} MB/s, "
            f"{hours / seconds * 60:.1f} hours of motion a minute\n"
            f"  processor seconds: reading {reading:.1f}, features {encoding:.1f}, the rest of the server "
            f"{in_server - server_before - reading - encoding:.1f}, PostgreSQL {in_database - database_before:.1f}"
        )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
