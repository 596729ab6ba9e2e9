"""This module holds what every command shares: its options, its store, and how it ends."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Annotated, Any

import typer

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.times import parse_date
from core.model.errors import DamagedStoreError, InputError, StagecardError
from core.workspace.locations import default_store_path
from desktopapp.cli.exit_status import NOT_DONE
from desktopapp.cli.output import Output

if TYPE_CHECKING:
    from core.workspace.workspace import Workspace

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Force = Annotated[bool, typer.Option("--force", help="Write the file even if there are errors.")]
OutputPath = Annotated[Path, typer.Argument(metavar="OUT", help="The file to write.")]
Template = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Fill a copy of this workbook of your own.")
]
Node = Annotated[str, typer.Option(help="Take LMPs from this node.")]
ResourceId = Annotated[str, typer.Argument(metavar="RESOURCE", help="A resource ID.")]
ResourceIds = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[RESOURCE]...", help="Resource IDs. Leave them out for every resource."
    ),
]


def date_option(name: str, help: str) -> Any:
    """Return a Typer option that takes a date, in any form that an import would read."""
    return typer.Option(name, parser=_parse_date_option, metavar="DATE", help=help)


def _parse_date_option(text: str) -> date:
    try:
        return parse_date(text, Conventions())
    except ValueError as error:
        raise typer.BadParameter(str(error)) from error


TradeDate = Annotated[date, date_option("--date", "The trade date, such as 2024-07-19.")]
SubmitDate = Annotated[date, date_option("--submit", "The day of submission.")]
WantedDate = Annotated[
    date | None, date_option("--effective", "The date on which you want the change to take effect.")
]


@dataclass(frozen=True)
class StoreChoice:
    """This class holds the --store and --demo options, until a command opens the store."""

    path: str | None = field(repr=False)  # It may hold a password.
    demo: bool

    def open(self) -> "Workspace":
        """Open the demo, the chosen store or the default one.

        The database libraries load here, so that help is quick, and a file is read meanwhile.
        """
        from core.workspace.demo import open_demo
        from core.workspace.workspace import Workspace

        return open_demo() if self.demo else Workspace(self.path or default_store_path())


@contextmanager
def run_command(context: typer.Context, as_json: bool) -> Iterator[tuple["Workspace", Output]]:
    """Yield the open workspace and an output for a command, then print its result and exit.

    A StagecardError from the command is printed, and gives the exit status NOT_DONE.
    """
    store_choice: StoreChoice = context.obj
    output = Output(as_json)
    try:
        with store_choice.open() as workspace:
            yield workspace, output
            for warning in workspace.warnings:
                output.warn(warning)
    except StagecardError as error:
        reason = str(error)
        if isinstance(error, DamagedStoreError):
            reason += " Open it in the window, which offers its backups."
        output.fail(reason)
        raise typer.Exit(NOT_DONE) from error
    raise typer.Exit(output.finish())


def load_printing() -> ModuleType:
    """Return the package that draws PDFs, ready to use. It needs Qt, so it is loaded only now."""
    try:
        from desktopapp import printing
    except ImportError as error:
        raise InputError(f"A PDF is drawn with Qt, which did not load: {error}.") from error
    printing.prepare()
    return printing
