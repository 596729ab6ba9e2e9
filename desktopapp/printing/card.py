"""A day's cards on paper: each card with its change points, and then the net and its cost."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from core.exchange.formats.cards.handover import Handover
from core.exchange.writing.pages import Block
from core.model.wording import first_few, weekday_and_date
from desktopapp.charts.day import limits_chart
from desktopapp.printing.charts import paint_chart
from desktopapp.printing.paper import Paper
from desktopapp.widgets.theme import on_paper


def outage_cards(path: Path, handovers: Sequence[Handover], mark: str) -> None:
    whose = first_few([each.day.resource.label for each in handovers], 2)
    paper = Paper(f"Outage cards: {whose}, {weekday_and_date(handovers[0].day.day)}", mark)
    paper.paragraph(
        "Times are Pacific. A card's values are its own, whatever the others take, and each holds "
        "until the next in its column. * marks a change since it was submitted."
    )
    for number, handover in enumerate(handovers):
        for position, block in enumerate(handover.card_blocks()):
            _add(paper, block, new_page=bool(number) and not position)
        heading, *tables = handover.net_blocks()
        _add(paper, heading, new_page=True)
        with on_paper():
            chart = limits_chart(handover.day, handover.day.resource)
        paper.picture("Plant limits (MW)", chart.legend(), 150, partial(paint_chart, chart))
        for position, block in enumerate(tables):
            if position:
                paper.heading(f"{heading.heading}, continued", new_page=True)
            _add(paper, block)
    paper.save(path)


def _add(paper: Paper, block: Block, *, new_page: bool = False) -> None:
    if block.heading:
        paper.heading(block.heading, new_page=new_page)
    for line in block.lines:
        paper.paragraph(line)
    if block.columns:
        columns = range(len(block.columns))
        rows = ([block.text(row, n) for n in columns] for row in range(len(block.rows)))
        paper.table(block.columns, rows, [*filter(block.is_numeric, columns)], block.marked)
