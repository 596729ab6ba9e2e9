"""A table with a row for each record, and a spare row for the next."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.model.fields import Field, fields_of
from core.model.place import Place
from core.model.wording import counted
from desktopapp.session.grid.sheet import Cell, Heading, Sheet, Spot

Rewrite = tuple[Any, Any]  # a record as it was (None if new), and as it is to be (None if removed)


class RecordsSheet(Sheet):
    grows = True
    key_names: Collection[str] = ("id",)

    def __init__(self, fields: Iterable[Field], records: Sequence[Any]) -> None:
        self.fields, self.records = list(fields), records
        self.columns = [Heading.of(field) for field in self.fields]
        self.key_columns = [n for n, each in enumerate(self.fields) if each.name in self.key_names]
        self.rows = [
            *(Heading(self.row_name(row)) for row in range(len(records))),
            Heading("+", "Type or paste here to add rows."),
        ]

    def new_record(self, others: Sequence[Any]) -> Any:
        raise NotImplementedError

    def save(self, label: str, rewrites: Sequence[Rewrite]) -> None:
        raise NotImplementedError

    def row_name(self, row: int) -> str:
        return str(row + 1)

    def cell(self, row: int, column: int) -> Cell:
        field = self.fields[column]
        is_spare = row >= len(self.records)
        return Cell.of(field, None if is_spare else getattr(self.records[row], field.name))

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        """A row whose every cell is cleared is removed."""
        entered: dict[int, dict[str, Any]] = {}
        for (row, column), value in sorted(values.items()):
            entered.setdefault(row, {})[self.fields[column].name] = value
        rewrites = self._unchanged()
        for row, changes in entered.items():
            given = {
                f.name: changes[f.name]
                for f in self.fields
                if changes.get(f.name, f.blank) != f.blank
            }
            if row < len(self.records):
                after = replace(self.records[row], **changes)
                emptied = all(getattr(after, f.name) == f.blank for f in self.fields)
                rewrites[row] = self.records[row], None if emptied else after
            elif given:
                others = [after for _, after in rewrites if after]
                rewrites.append((None, replace(self.new_record(others), **given)))
        self.save(label, rewrites)

    def insert_row(self, before: int) -> None:
        rewrites = self._unchanged()
        rewrites.insert(before, (None, self.new_record(self.records)))
        self.save("Insert a row", rewrites)

    def remove_rows(self, rows: Collection[int]) -> None:
        rewrites = [(r, None if row in rows else r) for row, r in enumerate(self.records)]
        removed = sum(after is None for _, after in rewrites)
        self.save(f"Delete {counted(removed, 'row')}", rewrites)

    def spot(self, row: int | None, field: Field | None) -> Spot:
        """The cell of a row and field; the spare row and the first column stand in for none."""
        names = [each.name for each in self.fields]
        column = names.index(field.name) if field and field.name in names else 0
        return len(self.records) if row is None else min(row, len(self.records)), column

    def _unchanged(self) -> list[Rewrite]:
        return [(record, record) for record in self.records]


class ListSheet(RecordsSheet):
    """Records of one type, saved as a whole list. Its findings are those that `owns` accepts."""

    def __init__(
        self,
        record: type,
        records: Sequence[Any],
        save: Callable[[str, tuple[Any, ...]], object],
        owns: Callable[[Place], bool] = lambda _: False,
        first: Sequence[Field] = (),
    ) -> None:
        self._record, self._save, self._owns = record, save, owns
        super().__init__([*first, *fields_of(record).values()], records)

    def new_record(self, others: Sequence[Any]) -> Any:
        return self._record()

    def save(self, label: str, rewrites: Sequence[Rewrite]) -> None:
        self._save(label, tuple(after for _, after in rewrites if after))

    def locate(self, place: Place) -> Iterable[Spot]:
        if self._owns(place):
            yield self.spot(place.row, place.field)
