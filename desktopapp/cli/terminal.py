"""This module prints tables and progress with Rich. It is imported late, as Rich loads slowly."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console
from rich.table import Table
from rich.text import Text

from core.model.progress import Progress

_WIDTH_WHEN_PIPED = 1000  # It is so wide that no cell is wrapped or cut.


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], numeric_columns: Collection[int]
) -> None:
    """Print a table, with the columns at these positions aligned right."""
    table = Table(box=None, pad_edge=False)
    for column, heading in enumerate(headings):
        is_numeric = column in numeric_columns
        table.add_column(heading, justify="right" if is_numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(cell) for cell in row))
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = _WIDTH_WHEN_PIPED
    console.print(table)


@contextmanager
def progress_line() -> Iterator[Progress]:
    """Yield a callback that shows a task and its fraction done, on one line of standard error."""
    with Console(stderr=True).status("") as status:
        yield lambda task, done: status.update(Text(f"{task} {done:.0%}"))
