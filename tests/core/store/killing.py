"""This program kills a process at random as it works on a store, and checks the store each time.

It is a program of its own, since forking is not safe in the process that runs the window's tests.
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

RESOURCES_PER_IMPORT = 40


def edit(path, acknowledge):
    with Workspace(path) as workspace:
        for _ in count():
            before = workspace.draft("MESA")
            workspace.commit(
                Edit.from_changes("Add 1", Change(before, replace(before, pmax=before.pmax + 1)))
            )
            acknowledge()


def load(path, acknowledge):
    with Workspace(path) as workspace:
        for number in count():
            file = path.with_name("batch.csv")
            lines = [f"R{number}_{row},1,2\n" for row in range(RESOURCES_PER_IMPORT)]
            file.write_text("RES_ID,MIN_GEN,MAX_GEN\n" + "".join(lines))
            workspace.import_files([file])
            acknowledge()


def migrate(path, acknowledge):
    with next_version():
        Workspace(path).close()
    acknowledge()
    signal.pause()


def run_and_kill(work, path, seconds):
    """Run the work in a child, kill it, and return how many times it acknowledged being done.

    With 0 seconds, it is killed as soon as it has been done once.
    """
    reader, writer = os.pipe()
    if (child := os.fork()) == 0:
        try:
            work(path, lambda: os.write(writer, b"."))
        finally:
            os._exit(1)
    os.close(writer)
    with os.fdopen(reader, "rb") as acknowledgements:
        first = b"" if seconds else acknowledgements.read(1)
        time.sleep(seconds)
        os.kill(child, signal.SIGKILL)
        assert os.WIFSIGNALED(os.waitpid(child, 0)[1]), "the work failed by itself"
        return len(first + acknowledgements.read())


def times_done(work, path):
    """Check that the store is sound and holds no half of anything, and count the work in it."""
    assert run_sql(path, "PRAGMA integrity_check") == [("ok",)]
    if work is migrate:
        ((version,),) = run_sql(path, f"SELECT version_num FROM {VERSION_TABLE}")
        assert ("migrated" in run_sql(path, "SELECT * FROM price")[0]) == (version == NEXT)
        with next_version(), Workspace(path) as workspace:
            assert workspace.drafts() == [msg()]
        return int(version != SCHEMA_VERSION)
    with Workspace(path) as workspace:
        imports, half = divmod(len(workspace.fleet()) - 1, RESOURCES_PER_IMPORT)
        done = int(workspace.draft("MESA").pmax - 300) + imports
        assert (half, workspace.latest_edit().id) == (0, done + 1)
    return done


def main(folder, rounds):
    with Workspace(original := folder / "original.stagecard") as workspace:
        store_all(workspace, msg(), prices())

    # A child then has the modules of an import already, so that it is killed at work.
    (folder / "first.csv").write_text("RES_ID,MIN_GEN,MAX_GEN\nFIRST,1,2\n")
    with Workspace(folder / "first.stagecard") as workspace:
        workspace.import_files([folder / "first.csv"])

    def fresh_copy():
        shutil.rmtree(folder / "run", ignore_errors=True)
        (folder / "run").mkdir()
        return Path(shutil.copy(original, folder / "run"))

    works = (edit, load, migrate)
    chance = random.Random(1)
    outcomes = Counter()
    seconds_taken = {}
    for work in works:  # Each is timed, so that the kills fall before, in and after it.
        path = fresh_copy()
        began = time.perf_counter()
        run_and_kill(work, path, 0)
        seconds_taken[work] = time.perf_counter() - began
    for number in range(rounds):
        work = works[number % len(works)]
        path = fresh_copy()
        acknowledged = run_and_kill(work, path, chance.uniform(0.001, 2 * seconds_taken[work]))
        done = times_done(work, path)
        assert acknowledged <= done <= acknowledged + 1, (work.__name__, acknowledged, done)
        outcomes[work.__name__, "some done" if done else "none done"] += 1
    print(f"{outcomes.total()} kills survived: {dict(sorted(outcomes.items()))}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
