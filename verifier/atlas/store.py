"""What a run asks of its store and saves in it.

Nothing is doubled, because a row's key is unique and stands for its canonical form. Nothing is lost, because a branch
is marked as finished in the transaction that saves its rows. Keys and branches depend on `generator_version()`, so a
store names the version that they were made under, and a run under another one makes the keys again and drops the marks.
"""

import contextlib
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from verifier.atlas.records import Row, Settings, key_of, read_degrees, read_edges
from verifier.atlas.store_file import StoreFile
from verifier.common.reading import PathLike, parse_json
from verifier.errors import InputError, OutputError
from verifier.model import AbsorbingSet
from verifier.topologies import canonical_form, generator_version

_PAGE = 200


class Mark(NamedTuple):
    """A finished branch: the size of its sets, the key of its stem, and how many sets it has."""

    a: int
    stem: bytes
    sets: int


class Store:
    """A store, ready to be written with these settings under this generator."""

    def __init__(self, path: PathLike | None, settings: Settings) -> None:
        self.file = StoreFile(path)
        self.generator = generator_version()
        with self.file.transaction():
            if self.file.is_blank():
                self.file.create_tables()
                meta = {"settings": json.dumps(settings.to_dict()), "generator": self.generator}
                self.file.run_many("INSERT INTO meta VALUES (?, ?)", meta.items())
            self.file.require_format()
            if (stored := stored_settings(self.file)) != settings:
                raise InputError(f"{self.file.name} was made with other settings ({stored}); give those, or a new file")
            if stored_generator(self.file) != self.generator:
                self._make_keys_again()

    def has(self, key: bytes) -> bool:
        """Whether the set with this key has its row."""
        return bool(self.file.run("SELECT 1 FROM sets WHERE key = ?", key))

    def count(self, a: int) -> int:
        """The rows of one size."""
        return int(self.file.run("SELECT count(*) FROM sets WHERE a = ?", a)[0][0])

    def plan(self, sizes: Iterable[int]) -> None:
        """Record that the store is incomplete until these sizes are finished."""
        with self._writing():
            self.file.run_many("INSERT OR IGNORE INTO sizes VALUES (?, NULL)", ([a] for a in sizes))

    def is_finished(self, a: int) -> bool:
        """Whether a run finished this size, and its rows are still there."""
        return self.file.run("SELECT sets FROM sizes WHERE a = ?", a) == [(self.count(a),)]

    def finished_branches(self, a: int) -> dict[bytes, int]:
        """The number of sets of each finished branch of this size, by the key of its stem."""
        return dict(self.file.run("SELECT stem, CAST(sets AS INTEGER) FROM branches WHERE a = ?", a))

    def save(self, rows: Sequence[Row], marks: Sequence[Mark]) -> int:
        """Add the rows and the marks together, and count the rows that were new."""
        with self._writing():
            self.file.run_many("INSERT OR IGNORE INTO branches VALUES (?, ?, ?)", marks)
            return self.file.run_many("INSERT OR IGNORE INTO sets VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)

    def finish(self, a: int, generated: int) -> bool:
        """Drop the marks of this size, and record it as finished if it has as many rows as there are sets."""
        with self._writing():
            whole = self.count(a) == generated
            self.file.run("DELETE FROM branches WHERE a = ?", a)
            self.file.run("UPDATE sizes SET sets = ? WHERE a = ?", generated if whole else None, a)
        return whole

    @contextlib.contextmanager
    def _writing(self) -> Iterator[None]:
        with self.file.transaction():
            if stored_generator(self.file) != self.generator:
                raise OutputError(f"a run with another version of igraph has taken over {self.file.name}; run again")
            yield

    def _make_keys_again(self) -> None:
        for page in pages(self.file):
            for number, row in page:
                try:
                    form = canonical_form(AbsorbingSet(read_edges(row.edges), read_degrees(row.degrees)))
                except InputError as error:
                    raise self.file.damaged(f"row {number}: {error}") from None
                self.file.run("UPDATE sets SET key = ? WHERE rowid = ?", key_of(form.degrees, form.edges), number)
        self.file.run("DELETE FROM branches")
        self.file.run("INSERT OR REPLACE INTO meta VALUES ('generator', ?)", self.generator)


def stored_settings(file: StoreFile) -> Settings:
    """The settings that the store was made with."""
    try:
        return Settings.from_dict(parse_json(_meta(file, "settings"), "settings"))
    except InputError as error:
        raise file.damaged(error) from None


def stored_generator(file: StoreFile) -> str:
    """The `generator_version()` that the store's keys and marks were made under."""
    return _meta(file, "generator")


def pages(file: StoreFile) -> Iterator[list[tuple[int, Row]]]:
    """Every row with its number, a few at a time. No lock is held in between, so another run can go on writing."""
    page = file.run("SELECT rowid, * FROM sets ORDER BY rowid LIMIT ?", _PAGE)
    while page:
        yield [(number, Row(*columns)) for number, *columns in page]
        previous = page[-1][0]
        page = file.run("SELECT rowid, * FROM sets WHERE rowid > ? ORDER BY rowid LIMIT ?", previous, _PAGE)
        if page and page[-1][0] <= previous:
            raise file.damaged("its rows are out of order")


def _meta(file: StoreFile, name: str) -> str:
    return "".join(str(value) for (value,) in file.run("SELECT value FROM meta WHERE name = ?", name))
