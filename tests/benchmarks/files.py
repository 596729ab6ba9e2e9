"""This module times files: against plain scripts, at ten times the size, and past the limits."""

import gc
import json
import lzma
import shutil
import time
from dataclasses import replace
from datetime import timedelta
from itertools import count

from core import Workspace
from core.exchange.formats.template.writer import write_rdt
from core.model.edit import Change, Edit
from desktopapp.__main__ import OBJECTS_BETWEEN_COLLECTIONS
from tests.benchmarks import inputs
from tests.benchmarks.measuring import RUNS, report, report_ratio, run_python, side_by_side
from tests.oversized import READ, REFUSED
from tests.plants import DAY, card, changed, hours, prices, store_all, store_of

_COPY_TO_SQLITE = """
import csv, sqlite3, sys
with open(sys.argv[1], newline="") as stream, sqlite3.connect(sys.argv[2]) as database:
    rows = csv.reader(stream)
    names = [f'"{name}"' for name in next(rows)]
    database.execute(f"CREATE TABLE outage ({','.join(names)})")
    database.execute('CREATE INDEX i ON outage ("RESOURCE ID", "CURTAILMENT START DATE TIME")')
    database.executemany(f"INSERT INTO outage VALUES ({','.join('?' * len(names))})", rows)
"""
_numbers = count()


def _fresh(folder):
    return folder / f"{next(_numbers)}.stagecard"


def _imported(store, *arguments, **options):
    return run_python(
        "-m", "desktopapp", "--store", store, "import", *arguments, "--json", **options
    )


def workbook(folder):
    write_rdt(path := folder / "fleet.xlsx", inputs.fleet(2000))
    load = f"import openpyxl; print(sum(s.max_row for s in openpyxl.load_workbook({str(path)!r})))"
    ours, baseline = side_by_side(
        lambda: _imported(_fresh(folder), path), lambda: run_python("-c", load)
    )
    report_ratio(
        f"Import 2,000 resources, {int(baseline.printed):,} rows", ours, baseline, 0.5, 500
    )
    _imported(folder / "big.stagecard", path)


def reconciling(folder):
    """Time a download in which CAISO has changed every resource, against a first import of it."""
    fleet = inputs.fleet(2000)
    write_rdt(path := folder / "download.xlsx", [changed(plant, min_down=181) for plant in fleet])
    with Workspace(registered := _fresh(folder)) as workspace:
        store_all(workspace, *fleet)
        workspace.accept_all(DAY)
        drafts = (Change(plant, changed(plant, om_cost=9)) for plant in fleet[::10])
        workspace.commit(Edit.from_changes("Change a tenth of the drafts", *drafts))
    ours, baseline = side_by_side(
        lambda: _imported(shutil.copy(registered, _fresh(folder)), path, "--as-caiso"),
        lambda: _imported(_fresh(folder), path),
    )
    assert len(json.loads(ours.printed)["reconciled"]) == 2200
    report_ratio("Reconcile 2,000 resources, against importing them", ours, baseline, 2, 600)


def filling(folder):
    """Time a fill that changes one cell and adds a row near the top of the longest sheet."""
    first, *rest = inputs.fleet(1000)
    thinner = replace(first.configurations[0], heat=first.configurations[0].heat[1:])
    earlier = changed(first, om_cost=9, configurations=(thinner, *first.configurations[1:]))
    write_rdt(own := folder / "own.xlsx", [earlier, *rest])
    with Workspace(store := _fresh(folder)) as workspace:
        store_all(workspace, first, *rest)
    command = "export", "rdt", folder / "copy.xlsx", first.id, "--template", own, "--json"
    resave = (
        f"import openpyxl; openpyxl.load_workbook({str(own)!r}).save({str(folder / 'b.xlsx')!r})"
    )
    ours, baseline = side_by_side(
        lambda: run_python("-m", "desktopapp", "--store", store, *command),
        lambda: run_python("-c", resave),
    )
    assert len(json.loads(ours.printed)["changes"]) > 2
    report_ratio("Fill one resource in a workbook of 1,000", ours, baseline, 0.5, 500)


def outages(folder, packed):
    (path := folder / "outages.csv").write_bytes(lzma.decompress(packed.read_bytes()))
    ours, baseline = side_by_side(
        lambda: _imported(_fresh(folder), path, "--all"),
        lambda: run_python("-c", _COPY_TO_SQLITE, path, _fresh(folder)),
    )
    report_ratio(
        f"Import {path.read_text().count(chr(10)) - 1:,} outage rows", ours, baseline, 4.5, 600
    )
    _imported(folder / "big.stagecard", path, "--all")
    changed = json.loads(_imported(folder / "big.stagecard", path, "--all").printed)["changed"]
    report("Import them again", f"{changed} values changed", "0", changed == 0)


def limits(folder):
    runs = {}
    for name, make in ({name: make for name, (make, _) in REFUSED.items()} | READ).items():
        (path := folder / "oversized").write_bytes(make())
        expect = [0 if name in READ else 2]
        (runs[name],) = side_by_side(
            lambda p=path, e=expect: _imported(_fresh(folder), p, expect=e)
        )
    slowest = max(runs, key=lambda n: runs[n].seconds)
    largest = max(runs, key=lambda n: runs[n].megabytes)
    seconds, megabytes = runs[slowest].seconds, runs[largest].megabytes
    measured = f"{seconds:.2f} s ({slowest}); {megabytes:.0f} MB ({largest})"
    report(
        f"The worst of {len(runs)} oversized files",
        measured,
        "2 s; 500 MB",
        seconds <= 2 and megabytes <= 500,
    )


def scaling(folder):
    """Time each work at two sizes in one process, so that starting does not flatter the ratio."""
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)  # as the program itself does
    ratios = {}
    for name, prepare in _scaled_works(folder).items():
        _timed(folder, prepare, 1)  # it loads modules, which would flatter the ratio too
        # Not the best of each: only a short run fits inside one of the machine's fast spells.
        rounds = [[_timed(folder, prepare, scale) for scale in (1, 10, 1)] for _ in range(RUNS)]
        before, large, after = map(sum, zip(*rounds, strict=True))
        ratios[name] = large / ((before + after) / 2)
    worst = max(ratios, key=ratios.get)
    measured = f"{min(ratios.values()):.1f}× to {ratios[worst]:.1f}× ({worst})"
    report(
        f"Ten times the input, for {len(ratios)} imports and exports",
        measured,
        "13×",
        ratios[worst] <= 13,
    )


def _timed(folder, prepare, scale):
    with Workspace(_fresh(folder)) as workspace:
        store_of(workspace).backs_up_before_writing = False
        work = prepare(workspace, scale)
        gc.collect()
        began = time.perf_counter()
        work()
        return time.perf_counter() - began


def _scaled_works(folder):
    out, own = folder / "out.xlsx", folder / "own.xlsx"

    def importing(kind):
        def prepare(workspace, scale):
            store_all(workspace, inputs.plant(0, 6))
            (path := folder / "scaled.csv").write_text(inputs.csv_of(kind, 10 * scale))
            return lambda: workspace.import_files([path], all_resources=True)

        return prepare

    def template_in(workspace, scale):
        write_rdt(own, inputs.fleet(40 * scale))
        return lambda: workspace.import_files([own])

    def template_out(workspace, scale, template=None):
        store_all(workspace, *inputs.fleet(20 * scale))
        write_rdt(
            own,
            [changed(plant, heat=plant.heat[::2], om_cost=9) for plant in inputs.fleet(20 * scale)],
        )
        return lambda: workspace.export_rdt(out, template=template)

    def cards_out(workspace, scale):
        cards = (
            card(
                *(hours(he, pmax=100) for he in range(1, 25)), name=str(n), resource_id="PLANT_0001"
            )
            for n in range(10 * scale)
        )
        store_all(workspace, inputs.plant(1, 0), *cards)
        return lambda: workspace.export_card(out, "PLANT_0001", DAY, force=True)

    def prices_out(workspace, scale):
        store_all(workspace, *(prices(DAY + timedelta(days=n)) for n in range(300 * scale)))
        return lambda: workspace.export_prices(out)

    def costs_out(workspace, scale):
        store_all(workspace, *inputs.fleet(10 * scale), prices())
        return lambda: workspace.exports.export_cost_report(
            out, workspace.drafts(), [DAY], lambda *_: None
        )

    kinds = (
        "cards",
        "prices",
        "public outages",
        "LMPs",
        "day plans",
        "offers",
        "bids",
        "RA contracts",
    )
    return {f"import {kind}": importing(kind) for kind in kinds} | {
        "import a template": template_in,
        "export a template": template_out,
        "fill a template": lambda workspace, scale: template_out(workspace, scale, own),
        "export cards": cards_out,
        "export prices": prices_out,
        "export a cost report": costs_out,
    }
