"""Sheets, the tables on them, and their columns."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scheduler.arrays import Bools, Ints
from scheduler.errors import InputError
from scheduler.model.limits import MOST_CELLS, MOST_ROWS
from scheduler.model.names import fold, suggestion
from scheduler.reading.cells.spelling import quoted, words

Row = list[str]
SHEET_ROWS = 10**7
_HEAD = 200  # rows that are looked at to find a table and tell its columns apart
_BATCH = 250  # few enough that the garbage collector never walks them twice
_PADDING = " \t\r\n\0\x1a\xa0\ufeff\u200b\u3000\u202f"


def tidy(row: Row, width: int = 0) -> Row:
    return [cell.strip(_PADDING) for cell in row] + [""] * (width - len(row))


@dataclass(frozen=True, eq=False)
class Sheet:
    """A text file, or one sheet of a workbook. Rows are streamed, so that only the columns in use take memory."""

    label: str  # for messages
    rows: Callable[[], Iterator[Row]]
    name: str = ""  # in its workbook
    hidden: bool = False
    separator: str = ""
    encoding: str = ""

    @cached_property
    def head(self) -> list[Row]:
        return [tidy(row) for row in islice(self.rows(), _HEAD)]

    def table(self, names: Row, first: int, above: int) -> "Table":
        """The table whose body begins at row `first`, under `above` rows of titles. Both count from 0."""
        return Table(self, names, lambda: islice(enumerate(self.rows(), 1), first, None), self.head[:above])


@dataclass(frozen=True, eq=False)
class Column:
    """Each different text is kept, and so parsed, only once."""

    name: str
    texts: list[str]
    codes: Ints  # for each row, its place in `texts`

    @classmethod
    def of(cls, name: str, cells: Iterable[str]) -> "Column":
        places: dict[str, int] = {}
        codes = np.array([places.setdefault(cell, len(places)) for cell in cells], np.int64)
        return cls(name, list(places), codes)

    @classmethod
    def joined(cls, parts: list["Column"], glue: str) -> "Column":
        if len(parts) == 1:
            return parts[0]
        codes, index = np.unique(np.stack([part.codes for part in parts], axis=1), axis=0, return_inverse=True)
        texts = [glue.join(part.texts[code] for part, code in zip(parts, row, strict=True)) for row in codes.tolist()]
        return cls(parts[0].name, [text.strip(glue) for text in texts], index.ravel())

    def __getitem__(self, row: int) -> str:
        return self.texts[self.codes[row]]

    def spread(self, values: Sequence[Any], dtype: type = float) -> NDArray[Any]:
        """From a value for each text to one for each row."""
        return np.array(values, dtype)[self.codes]

    def where(self, test: Callable[[str], object]) -> Bools:
        return self.spread([bool(test(text)) for text in self.texts], bool)

    def renamed(self, texts: Iterable[str]) -> "Column":
        merged = Column.of(self.name, texts)
        return Column(self.name, merged.texts, merged.codes[self.codes])

    def only(self, rows: Bools | Ints) -> "Column":
        codes = self.codes[rows]
        is_used = np.bincount(codes, minlength=len(self.texts)) > 0
        return Column(self.name, list(compress(self.texts, is_used.tolist())), (np.cumsum(is_used) - 1)[codes])

    def filled_down(self) -> "Column":
        """Each empty cell takes the text above it, as under a merged cell."""
        source = np.maximum.accumulate(np.where(self.where(bool), np.arange(len(self.codes)), 0))
        return Column(self.name, self.texts, self.codes[source])


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    names: Row
    body: Callable[[], Iterator[tuple[int, Row]]]  # rows with their numbers in the file
    titles: list[Row]
    layout: str = ""  # such as "days across", if the rows were rearranged
    stacked: tuple[str, ...] = ()  # the sheets, if it joins several; each has SHEET_ROWS of the row numbers
    remarks: tuple[str, ...] = ()  # on how it was made
    is_log: bool = False  # if its format says so

    @cached_property
    def samples(self) -> list[list[str]]:
        """For each column, the texts in its first rows."""
        rows = [tidy(row, len(self.names)) for _, row in islice(self.body(), _HEAD)]
        return [[row[i] for row in rows if row[i] and row[i] != name] for i, name in enumerate(self.names)]

    def mostly(self, index: int, test: Callable[[str], object]) -> bool:
        sample = self.samples[index]
        return 2 * sum(bool(test(text)) for text in sample) > len(sample)

    def few(self, index: int) -> tuple[str, ...]:
        return tuple(self.samples[index][:3])

    def row_name(self, number: int) -> str:
        sheet, row = divmod(number, SHEET_ROWS)
        return f'sheet "{self.stacked[sheet]}", row {row}' if self.stacked else f"row {number}"

    def place(self, number: int, column: str = "") -> str:
        return f"{self.sheet.label}, {self.row_name(number)}" + (f", column {quoted(column)}" if column else "")

    def find(self, name: str, key: str) -> int:
        """The column that a key of the model names."""
        for spelling in (fold, words):
            if fits := [index for index, known in enumerate(self.names) if spelling(known) == spelling(name)]:
                return fits[0]
        raise InputError(f'{self.sheet.label}: no column "{name}", which {key} names; {suggestion(name, self.names)}')

    def rows(self) -> Iterator[tuple[int, Row]]:
        """The rows that are not empty, each as wide as the header."""
        width, cells = len(self.names), 0
        for count, (number, row) in enumerate(self.body()):
            cells += len(row)
            if count >= MOST_ROWS or cells > MOST_CELLS:
                raise too_large(self.sheet.label)
            # Past an empty cell comes only a note beside the table.
            if len(row) > width and row[width].strip(_PADDING) and not row[0].startswith("#"):
                raise InputError(
                    f"{self.place(number)}: {len(row)} cells under {width} headings; if a value such as "
                    f"{quoted(self.sheet.separator.join(row[width - 1 : width + 1]))} holds the separator, put it "
                    "in quotes, or else give each column a heading"
                )
            if any(row):
                yield number, row if len(row) >= width else row + [""] * (width - len(row))

    def load(self, indexes: Collection[int]) -> tuple[Ints, dict[int, Column]]:
        """The rows' numbers, and these columns."""
        return self.load_identified(indexes, ())[:2]

    def load_identified(
        self, indexes: Collection[int], identity: Sequence[int]
    ) -> tuple[Ints, dict[int, Column], Ints]:
        """Also a hash of each row's first filled cell of `identity`, whose texts would fill memory."""
        places: dict[int, dict[str, int]] = {index: {} for index in indexes}
        codes: dict[int, list[Ints]] = {index: [] for index in indexes}
        numbers, hashes, rows = [], [], self.rows()
        while batch := list(islice(rows, _BATCH)):
            numbers.append(np.array([number for number, _ in batch]))
            for index, seen in places.items():
                codes[index].append(np.array([seen.setdefault(row[index], len(seen)) for _, row in batch]))
            if identity:
                first, second = identity[0], identity[-1]
                hashes.append(np.array([hash(row[first] or row[second]) for _, row in batch], np.int64))
        if not numbers:
            raise InputError(f"{self.sheet.label}: no rows under the headings; export the file again")
        columns = {i: Column(self.names[i], tidy(list(places[i])), np.concatenate(codes[i])) for i in indexes}
        every = np.concatenate(numbers)
        return every, columns, np.concatenate(hashes) if hashes else np.full(len(every), hash(""), np.int64)


def too_large(label: str) -> InputError:
    limits = f"{MOST_ROWS:,} rows and {MOST_CELLS:,} cells"
    return InputError(f"{label}: past the limits of {limits}; keep only the weeks and columns that you need")
