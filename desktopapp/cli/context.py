"""What every command shares: its options, its store, and how it ends."""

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
from core.model.errors import DamageError, InputError, StagecardError
from core.workspace.locations import default_store
from desktopapp.cli.output import Output
from desktopapp.cli.start import NOT_DONE

if TYPE_CHECKING:
    from core.workspace.workspace import Workspace

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Force = Annotated[bool, typer.Option("--force", help="Write the file even if there are errors.")]
Target = Annotated[Path, typer.Argument(metavar="OUT", help="The file to write.")]
Node = Annotated[str, typer.Option(help="Take LMPs from this node.")]
ResourceId = Annotated[str, typer.Argument(metavar="RESOURCE", help="A resource ID.")]
ResourceIds = Annotated[
    list[str] | None, typer.Argument(metavar="[RESOURCE]...", help="Every resource, if none.")
]


def date_option(name: str, help: str) -> Any:
    return typer.Option(name, parser=_date, metavar="DATE", help=help)


def _date(text: str) -> date:
    try:
        return parse_date(text, Conventions())
    except ValueError as error:
        raise typer.BadParameter(str(error)) from error


TradeDate = Annotated[date, date_option("--date", "The trade date, such as 2024-07-19.")]
Submit = Annotated[date, date_option("--submit", "The day of submission.")]
Wanted = Annotated[date | None, date_option("--effective", "The effective date wanted.")]


@dataclass(frozen=True)
class StoreChoice:
    path: str | None = field(repr=False)  # it may hold a password
    demo: bool

    def open(self) -> "Workspace":
        """The database libraries load here, so that help is quick, and a file is read meanwhile."""
        from core.workspace.demo import open_demo
        from core.workspace.workspace import Workspace

        return open_demo() if self.demo else Workspace(self.path or default_store())


@contextmanager
def running(context: typer.Context, as_json: bool) -> Iterator[tuple["Workspace", Output]]:
    """Opens the store for a command, then prints what it reported and sets the exit status."""
    output = Output(as_json)
    try:
        with context.obj.open() as workspace:
            yield workspace, output
            for each in workspace.warnings:
                output.warn(each)
    except StagecardError as error:
        advice = " Open it in the window, which offers its backups." * isinstance(
            error, DamageError
        )
        output.fail(f"{error}{advice}")
        raise typer.Exit(NOT_DONE) from error
    raise typer.Exit(output.finish())


def printers() -> ModuleType:
    """Only a PDF needs Qt, so it is loaded here and not before."""
    try:
        from desktopapp import printing
    except ImportError as error:
        raise InputError(f"A PDF is drawn with Qt, which did not load: {error}.") from error
    printing.prepare()
    return printing
