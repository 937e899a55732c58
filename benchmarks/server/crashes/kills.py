"""Kills while users are at work."""

import itertools
import random
import subprocess
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil

from benchmarks.server.crashes.users import Archivist, Outcome, Rereader, User
from benchmarks.servers import COMMAND, Server

VICTIMS = ({"server"}, {"database"}, {"worker"}, {"database"}, {"server", "database", "worker"})
_STEPS_BETWEEN_KILLS = 12


def kill(process: psutil.Process, with_children: bool) -> None:
    with suppress(psutil.NoSuchProcess):
        for each in [process, *(process.children() if with_children else [])]:
            with suppress(psutil.NoSuchProcess):
                each.kill()


class _Worker:
    def __init__(self, server: Server) -> None:
        self._server = server
        self.start()

    def start(self) -> None:
        server = self._server
        with server.log.open("ab") as log:
            command = [*COMMAND, "worker", "--data-dir", str(server.data_dir)]
            self._process = subprocess.Popen(command, stderr=log, env=server.environment)

    def keep_running(self) -> None:
        """One that starts while the database is away gives up."""
        if self._process.poll() is not None:
            self.start()

    def is_in_a_job(self) -> bool:
        return self._process.poll() is None and bool(psutil.Process(self._process.pid).children())

    def kill(self, with_job: bool = True) -> None:
        if self._process.poll() is None:
            kill(psutil.Process(self._process.pid), with_job)
        self._process.wait()


def survive(server: Server, kills: int, seed: int = 0) -> Outcome:
    """On a server with an empty library and no worker of its own."""
    chance, outcome, http = random.Random(seed), Outcome(), server.http
    rereader = Rereader(http, outcome)
    users = [Archivist(http, outcome, seed), *(User(name, http, outcome, seed) for name in ("a", "b", "c"))]
    everyone: list[User | Rereader] = [*users, rereader]
    worker = _Worker(server)
    try:
        for victims in itertools.islice(itertools.cycle(VICTIMS), kills):
            if victims == {"worker"}:
                rereader.work(threading.Event())
                wait_for(worker.is_in_a_job, seconds=30)
            stop, enough = threading.Event(), outcome.acknowledged.total() + _STEPS_BETWEEN_KILLS
            with ThreadPoolExecutor(len(everyone)) as pool:
                working = [pool.submit(each.work, stop) for each in everyone]
                try:
                    wait_for(lambda: outcome.acknowledged.total() >= enough, seconds=60)  # noqa: B023
                    time.sleep(chance.uniform(0, 2 if victims == {"worker"} else 0.2))
                    _kill_them(victims, server, worker, with_children=chance.random() < 0.5)
                finally:
                    stop.set()
            for future in working:
                future.result()
            if "server" in victims:
                server.start()
            server.wait_until_ready()
            worker.keep_running()
            for each in everyone:
                each.check()
            outcome.faults += _search_faults(server, users)
        rereader.finish()
        for user in users:
            user.check()
    finally:
        worker.kill()
    return outcome


def wait_for(is_so: Callable[[], bool], seconds: float, pause: float = 0.01) -> None:
    deadline = time.monotonic() + seconds
    while not is_so() and time.monotonic() < deadline:
        time.sleep(pause)


def _kill_them(victims: set[str], server: Server, worker: _Worker, with_children: bool) -> None:
    if "database" in victims:
        database = server.database()
        assert database is not None
        kill(database, with_children)
    if "server" in victims:
        server.kill()
    if "worker" in victims:
        worker.kill(with_children)
    if victims == {"database"}:  # until it has been started again, its old backends may still answer
        wait_for(lambda: server.database() not in (None, database), seconds=60)


def _search_faults(server: Server, users: list[User]) -> list[str]:
    """All clips have one motion, so each finds all the others, and nothing from the trash."""
    live = {name for user in users for name, held in user.clips.items() if not held.in_trash}
    if not live:
        return []
    results = server.http.get(f"/v1/clips/{min(live)}/similar", params={"k": 100}).raise_for_status().json()["results"]
    found = {min(live), *(result["clip_id"] for result in results if result["distance"] < 1e-4)}
    return [f"A search is wrong about {sorted(found ^ live)}"] if found != live else []
