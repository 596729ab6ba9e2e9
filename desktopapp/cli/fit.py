"""This module defines the `fit` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from core.model.wording import pluralize
from desktopapp.cli.context import AsJson, ResourceId, run_command
from desktopapp.cli.output import Output, cell_text

if TYPE_CHECKING:
    from core.fitting.proposal import ProposedValue
    from core.workspace.fit_report import FitReport, FittedConfig


def fit(
    context: typer.Context,
    resource_id: ResourceId,
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="FILE...",
            help="EPA's hourly files, or a historian's export. With --demo and no file, "
            "a made-up year of ARROYO_2_CCGT.",
        ),
    ] = None,
    net_ratio: Annotated[
        str | None,
        typer.Option(metavar="R", help="The ratio of net to gross output. The default is 0.963."),
    ] = None,
    facility: Annotated[
        str | None, typer.Option(metavar="NAME", help="The plant, where the files hold several.")
    ] = None,
    heat_content: Annotated[
        float | None,
        typer.Option(
            metavar="BTU_PER_SCF",
            help="The gas's heat content, for fuel that is given as a volume.",
        ),
    ] = None,
    duct_firing: Annotated[
        bool, typer.Option(help="Propose duct firing as a configuration of its own.")
    ] = True,
    apply: Annotated[
        bool, typer.Option("--apply", help="Take the result into the draft, or create one.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Propose a registration from a plant's history, or compare one with it."""
    if not paths and not context.obj.demo:
        raise typer.BadParameter("Name the files of the plant's history.", param_hint="FILE...")
    with run_command(context, as_json) as (workspace, output):
        with output.progress() as progress:
            if not paths:
                from core.workspace.demo.history import write_demo_history  # It loads numpy.

                paths = [write_demo_history()]
            report = workspace.fit(
                resource_id,
                paths,
                net_ratio,
                facility,
                heat_content,
                apply,
                progress,
                duct_firing=duct_firing,
            )
        output.findings = report.findings
        output.json |= {
            "resource": report.resource_id,
            "net_ratio": report.net_ratio,
            "configs": [_config_json(config) for config in report.configs],
            "transitions": [
                {"from": move.source, "to": move.target, "count": move.times, "rare": move.is_rare}
                for move in report.transitions
            ],
            "differences": [_difference_json(value) for value in report.differences],
            "warnings": report.warnings,
            "notes": [*report.notes, *report.still_to_enter],
            "still_to_enter": report.still_to_enter,
            "changed": report.changed,
        }
        for warning in report.warnings:
            output.print_text(f"Warning: {warning}\n")
        _print_fit(output, report)
        if report.is_comparison:
            _print_differences(output, report)
        notes = tuple(note for note in report.notes if note not in report.warnings)
        _print_list(output, "Notes", notes)
        _print_list(output, "Still to be entered", report.still_to_enter_in_brief)
        if report.warnings:
            output.print_text(f"\nSee the {pluralize(len(report.warnings), 'warning')} at the top.")
        output.print_text(f"\n{_outcome(report, apply)}")


def _config_json(config: "FittedConfig") -> dict[str, Any]:
    return config._asdict() | {
        "heat": [{"mw": point.mw, "heat_rate": point.heat_rate} for point in config.heat],
        "starts": [
            {
                "name": start.name,
                "cooling_min": start.cooling_minutes,
                "fuel": start.fuel,
                "count": start.count,
            }
            for start in config.starts
        ],
    }


def _difference_json(value: "ProposedValue") -> dict[str, Any]:
    return {
        "kind": value.kind,
        "config": value.config,
        "transition": value.move,
        "subject": value.label,
        "registered": value.registered or None,
        "fitted": value.proposed,
        "count": value.count,
        "dollars_per_hour": value.dollars_per_hour,
        "missing": value.missing,
        "ticked": value.is_ticked,
        "message": value.message,
    }


def _print_fit(output: Output, report: "FitReport") -> None:
    """Print a table each of the configurations, the curves, the starts and the moves."""
    output.print_text(f"{report.resource_id}, in net MW:")
    output.print_table(
        ("Configuration", "Name", "Units on", "Steady hours", "PMin (MW)", "PMax (MW)"),
        (
            [
                cell_text(cell)
                for cell in (row.config, row.name, row.units_on, row.hours, row.pmin, row.pmax)
            ]
            for row in report.configs
        ),
        numeric_columns=range(2, 6),
    )
    output.print_text("\nHeat rates:")
    output.print_table(
        ("Configuration", "Output (MW)", "Heat rate (Btu/kWh)"),
        (
            (config.config, cell_text(point.mw), cell_text(point.heat_rate))
            for config in report.configs
            for point in config.heat
        ),
        numeric_columns=(1, 2),
    )
    starts = [
        (
            row.config,
            start.name,
            str(start.cooling_minutes),
            cell_text(start.fuel),
            str(start.count),
        )
        for row in report.configs
        for start in row.starts
    ]
    if starts:
        output.print_text("\nStart-up fuel:")
        headings = ("Configuration", "Start", "Cooling time (min)", "Fuel (MMBtu)", "Starts seen")
        output.print_table(headings, starts, numeric_columns=(2, 3, 4))
    moves = [
        (
            move.source or "Off",
            move.target or "Off",
            str(move.times),
            "rare" if move.is_rare else "",
        )
        for move in report.transitions
    ]
    if moves:
        output.print_text("\nMoves seen:")
        output.print_table(("From", "To", "Times", "Note"), moves, numeric_columns=[2])


def _print_differences(output: Output, report: "FitReport") -> None:
    if not report.differences:
        output.print_text("\nNo difference from the draft was found.")
        return
    output.print_text("\nDifferences from the draft, the largest first:")
    output.print_table(
        ("What", "Effect", "Ticked", "Difference"),
        (
            (value.label, value.effect_text, "yes" if value.is_ticked else "no", value.message)
            for value in report.differences
        ),
        numeric_columns=[1],
    )


def _print_list(output: Output, title: str, lines: tuple[str, ...]) -> None:
    if lines:
        output.print_text("\n".join([f"\n{title}:", *(f"- {line}" for line in lines)]))


def _outcome(report: "FitReport", was_applied: bool) -> str:
    """Return a sentence on what was stored, or on what --apply would store."""
    ticked_count = sum(value.is_ticked for value in report.differences)
    taken = pluralize(ticked_count, "ticked difference") if report.is_comparison else "the proposal"
    if report.changed:
        return f"Took {taken} into the draft of {report.resource_id}."
    if was_applied or (report.is_comparison and not ticked_count):
        if report.differences and not ticked_count:
            return "Nothing is ticked, and nothing was stored. The window can take any difference."
        return "There is nothing to take, and nothing was stored."
    return f"Nothing was stored. Add --apply to take {taken} into the draft."
