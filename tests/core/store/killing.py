"""Kills a process at a random moment as it works on a store, over and over, and checks each time.

Run as a program, since forking is not safe in the process that runs the window's tests.
"""

import os
import random
import shutil
import signal
import sys
import time
from collections import Counter
from dataclasses import replace
from itertools import count
from pathlib import Path

from core import Workspace
from core.model.edit import Change, Edit
from core.store.tables import SCHEMA_VERSION, VERSION_TABLE
from tests.core.store.contents import run_sql
from tests.core.store.next_version import NEXT, next_version
from tests.plants import msg, prices, store_all

BATCH = 40  # resources in each import


def edit(path, acknowledge):
    with Workspace(path) as workspace:
        for _ in count():
            before = workspace.draft("MESA")
            workspace.commit(
                Edit.of("Add 1", Change(before, replace(before, pmax=before.pmax + 1)))
            )
            acknowledge()


def load(path, acknowledge):
    with Workspace(path) as workspace:
        for number in count():
            file = path.with_name("batch.csv")
            file.write_text(
                "RES_ID,MIN_GEN,MAX_GEN\n" + "".join(f"R{number}_{n},1,2\n" for n in range(BATCH))
            )
            workspace.import_files([file])
            acknowledge()


def migrate(path, acknowledge):
    with next_version():
        Workspace(path).close()
    acknowledge()
    signal.pause()


def killed(work, path, seconds):
    """How many times the work said that it was done before it died."""
    reader, writer = os.pipe()
    if (child := os.fork()) == 0:
        try:
            work(path, lambda: os.write(writer, b"."))
        finally:
            os._exit(1)
    os.close(writer)
    with os.fdopen(reader, "rb") as said:
        first = b"" if seconds else said.read(1)
        time.sleep(seconds)
        os.kill(child, signal.SIGKILL)
        assert os.WIFSIGNALED(os.waitpid(child, 0)[1]), "the work failed by itself"
        return len(first + said.read())


def times_done(work, path):
    """Counted in the store, which must be sound and hold no half of anything."""
    assert run_sql(path, "PRAGMA integrity_check") == [("ok",)]
    if work is migrate:
        ((version,),) = run_sql(path, f"SELECT version_num FROM {VERSION_TABLE}")
        assert ("migrated" in run_sql(path, "SELECT * FROM price")[0]) == (version == NEXT)
        with next_version(), Workspace(path) as workspace:
            assert workspace.drafts() == [msg()]
        return int(version != SCHEMA_VERSION)
    with Workspace(path) as workspace:
        imports, half = divmod(len(workspace.fleet()) - 1, BATCH)
        done = int(workspace.draft("MESA").pmax - 300) + imports
        assert (half, workspace.latest_edit().id) == (0, done + 1)
    return done


def main(folder, rounds):
    with Workspace(original := folder / "original.stagecard") as workspace:
        store_all(workspace, msg(), prices())

    def fresh():
        shutil.rmtree(folder / "run", ignore_errors=True)
        (folder / "run").mkdir()
        return Path(shutil.copy(original, folder / "run"))

    works = (edit, load, migrate)
    chance = random.Random(1)
    outcomes = Counter()
    takes = {}
    for work in works:  # how long each takes here, so that the kills fall before, in and after it
        path, began = fresh(), time.perf_counter()
        killed(work, path, 0)
        takes[work] = time.perf_counter() - began
    for number in range(rounds):
        work, path = works[number % len(works)], fresh()
        acknowledged = killed(work, path, chance.uniform(0.001, 2 * takes[work]))
        done = times_done(work, path)
        assert acknowledged <= done <= acknowledged + 1, (work.__name__, acknowledged, done)
        outcomes[work.__name__, "some done" if done else "none done"] += 1
    print(f"{outcomes.total()} kills survived: {dict(sorted(outcomes.items()))}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
