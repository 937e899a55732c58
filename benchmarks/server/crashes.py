"""SIGKILL the server or its database during uploads, and check that no acknowledged clip is lost.

python -m benchmarks.server.crashes [KILLS]
"""

import itertools
import random
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field

import httpx
import psutil

from app.demo import generate, to_bvh
from benchmarks.servers import Server, scratch_folder

VICTIMS = ("server", "database", "both")


@dataclass
class Ledger:
    sent: dict[str, bytes] = field(default_factory=dict)
    acknowledged: set[str] = field(default_factory=set)
    odd_answers: list[str] = field(default_factory=list)  # anything but success, or a 503 with Retry-After


def survive(server: Server, kills: int, seed: int = 0) -> tuple[Ledger, list[str]]:
    """The ledger, and every fault found."""
    chance, ledger, numbers = random.Random(seed), Ledger(), itertools.count()
    takes = [to_bvh(generate(action, seconds=4)) for action in ("walk", "run", "kick")]

    def upload(stop: threading.Event) -> None:
        with httpx.Client(base_url=server.url, timeout=60, trust_env=False) as http:
            while not stop.is_set():
                number = next(numbers)
                clip_id = f"clip{number}"
                ledger.sent[clip_id] = data = takes[number % len(takes)] + b"\n" * (number // len(takes))
                with suppress(httpx.TransportError):
                    response = http.put(f"/v1/clips/{clip_id}", files={"file": ("take.bvh", data)})
                    if response.is_success:
                        ledger.acknowledged.add(clip_id)
                    elif response.status_code != 503 or "retry-after" not in response.headers:
                        ledger.odd_answers.append(response.text)

    for victim in itertools.islice(itertools.cycle(VICTIMS), kills):
        stop, enough = threading.Event(), len(ledger.acknowledged) + 5
        with ThreadPoolExecutor(3) as pool:
            uploads = [pool.submit(upload, stop) for _ in range(3)]
            try:
                deadline = time.monotonic() + 60
                while len(ledger.acknowledged) < enough and time.monotonic() < deadline:
                    time.sleep(0.01)
                time.sleep(chance.uniform(0, 0.2))
                _kill(server, victim, children=chance.random() < 0.5)
                time.sleep(0.2)
            finally:
                stop.set()
        for future in uploads:
            future.result()
        if victim == "database":
            server.wait_until_ready()
        else:
            server.start()
    return ledger, ledger.odd_answers + _faults(server.http, ledger)


def _kill(server: Server, victim: str, children: bool) -> None:
    database = server.database()
    assert database is not None
    if victim != "server":
        for process in [database, *(database.children() if children else [])]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
    if victim != "database":
        server.kill()


def _faults(http: httpx.Client, ledger: Ledger) -> list[str]:
    files = {clip_id: http.get(f"/v1/clips/{clip_id}/file") for clip_id in ledger.sent}
    present = {clip_id for clip_id, response in files.items() if response.status_code != 404}
    faults = [f"{clip_id} was lost" for clip_id in ledger.acknowledged - present]
    faults += [f"{clip_id} has other bytes" for clip_id in present if files[clip_id].content != ledger.sent[clip_id]]
    for clip_id in present:
        answer = http.get(f"/v1/clips/{clip_id}/similar", params={"k": 1}).json()
        if answer["stats"]["clips"] != len(present) - 1 or answer["results"][0]["distance"] > 1e-4:
            faults.append(f"{clip_id} does not find its twin")
    return faults


def main() -> None:
    kills = int(sys.argv[1]) if len(sys.argv) > 1 else 20
    with scratch_folder() as folder, Server(folder) as server:
        ledger, faults = survive(server, kills)
    print(f"{kills} kills, {len(ledger.acknowledged)} acknowledged clips, {len(faults)} faults", *faults, sep="\n")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
