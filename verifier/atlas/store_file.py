"""A store as a SQLite file: its header, its tables, its transactions, and SQLite's errors in our words.

The journal is SQLite's default, not its write-ahead log: a store at rest is one file, and can be read from a read-only
folder. A killed run leaves a journal, which the next connection rolls back.
"""

import contextlib
import os
import sqlite3
import weakref
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from verifier.common.reading import PathLike
from verifier.common.text import printable
from verifier.errors import InputError, OutputError

VERSION = 1

_SQLITE = b"SQLite format 3\0"
_APPLICATION = b"ASat"
_APPLICATION_OFFSET = 68
_WAIT_SECONDS = 60
_TABLES = {
    "meta": "CREATE TABLE meta (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    "sets": (
        "CREATE TABLE sets (key BLOB NOT NULL UNIQUE, a INTEGER NOT NULL, b INTEGER NOT NULL, girth INTEGER, "
        "edges TEXT NOT NULL, degrees TEXT NOT NULL, threshold TEXT NOT NULL, certificate BLOB NOT NULL)"
    ),
    "sizes": "CREATE TABLE sizes (a INTEGER PRIMARY KEY, sets INTEGER)",
    "branches": (
        "CREATE TABLE branches (a INTEGER NOT NULL, stem BLOB NOT NULL, sets INTEGER NOT NULL, PRIMARY KEY (a, stem))"
    ),
}
_INDEX = "CREATE INDEX sets_by_size ON sets (a, b)"
_WRITE_FAILURES = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN)


def is_store(path: PathLike) -> bool:
    """Whether the file starts as an atlas store of any version does. A pipe is not read, and is no store."""
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        return False
    try:
        with Path(path).open("rb") as stream:
            header = stream.read(_APPLICATION_OFFSET + len(_APPLICATION))
    except OSError:
        return False
    return header.startswith(_SQLITE) and header[_APPLICATION_OFFSET:] == _APPLICATION


class StoreFile:
    """A connection to a store or, without a path, to a scratch database. It closes when it is no longer used."""

    def __init__(self, path: PathLike | None) -> None:
        self.name = "the scratch database" if path is None else printable(path)
        # SQLite would take a file of one byte for an empty database, and write over it.
        if path is not None and not _is_vacant(path) and not is_store(path):
            raise InputError(f"{self.name} is not an atlas store")
        # An absolute path cannot be mistaken for `:memory:` or a URI.
        location = "" if path is None else Path(path).absolute()
        with self._translating():
            self._connection = sqlite3.connect(
                location, timeout=_WAIT_SECONDS, isolation_level=None, check_same_thread=False
            )
        weakref.finalize(self, self._connection.close).atexit = False
        self.run("PRAGMA trusted_schema = OFF")

    def run(self, statement: str, *values: object) -> list[Any]:
        """Execute one statement, and return all its rows."""
        return list(self.stream(statement, *values))

    def stream(self, statement: str, *values: object) -> Iterator[Any]:
        """The rows of a query, lazily. Until the last, other runs cannot write to the tables that it reads."""
        with self._translating():
            yield from self._connection.execute(statement, values)

    def run_many(self, statement: str, rows: Iterable[Sequence[object]]) -> int:
        """Execute the statement for each row of values, and count the rows that it changed."""
        with self._translating():
            return self._connection.executemany(statement, rows).rowcount

    @contextlib.contextmanager
    def transaction(self) -> Iterator[None]:
        """All of the block's changes or none, with no other run's in between."""
        self.run("BEGIN IMMEDIATE")
        try:
            yield
            self.run("COMMIT")
        finally:
            if self._connection.in_transaction:
                self.run("ROLLBACK")

    def is_blank(self) -> bool:
        """Whether the file is new, or its creation was cut short."""
        return not self.run("SELECT 1 FROM sqlite_master")

    def create_tables(self) -> None:
        """Make a blank file a store."""
        self.run(f"PRAGMA application_id = {int.from_bytes(_APPLICATION)}")
        self.run(f"PRAGMA user_version = {VERSION}")
        for statement in (*_TABLES.values(), _INDEX):
            self.run(statement)

    def require_format(self) -> None:
        """Refuse another version, and tables that would not behave as ours. A user's own views and indexes may stay."""
        [(version,)] = self.run("PRAGMA user_version")
        if version != VERSION:
            raise InputError(
                f"{self.name} is an atlas store of version {version}; this program reads version {VERSION}"
            )
        found = dict(self.run("SELECT name, sql FROM sqlite_master"))
        altered = any(found.get(name) != statement for name, statement in _TABLES.items())
        if altered or self.run("SELECT 1 FROM sqlite_master WHERE type = 'trigger'"):
            raise self.damaged("its tables are not those of an atlas store")

    def damaged(self, cause: object) -> InputError:
        """The error for content that no run would have written."""
        return InputError(f"{self.name} is damaged: {printable(cause)}")

    @contextlib.contextmanager
    def _translating(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, UnicodeDecodeError) as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if code == sqlite3.SQLITE_BUSY:
                raise OutputError(f"another program has kept {self.name} locked for {_WAIT_SECONDS} s") from error
            if code in _WRITE_FAILURES:
                raise OutputError(f"cannot write {self.name}: {error}; what was saved before is safe") from error
            raise self.damaged(str(error)[:100]) from error


def _is_vacant(path: PathLike) -> bool:
    return not os.path.exists(path) or (Path(path).is_file() and not Path(path).stat().st_size)  # noqa: PTH110
