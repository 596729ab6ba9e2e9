"""Tables and progress for a person to read. Rich is slow to load, so this is imported late."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console
from rich.table import Table
from rich.text import Text

from core.model.progress import Progress

_WIDTH_WHEN_PIPED = 1000  # so that no cell is wrapped or cut


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], numeric: Collection[int]
) -> None:
    table = Table(box=None, pad_edge=False)
    for column, heading in enumerate(headings):
        table.add_column(heading, justify="right" if column in numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = _WIDTH_WHEN_PIPED
    console.print(table)


@contextmanager
def progress_line() -> Iterator[Progress]:
    with Console(stderr=True).status("") as status:
        yield lambda task, done: status.update(Text(f"{task} {done:.0%}"))
