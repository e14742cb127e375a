"""Output files: tried before the work starts, and then written whole or not at all."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path

from verifier.common.reading import PathLike
from verifier.common.text import printable
from verifier.errors import OutputError


def require_writable(path: PathLike) -> None:
    """Raise OutputError now if `write_atomically(path, ...)` is bound to fail later."""
    with _reporting(path):
        if Path(path).is_dir():
            raise OutputError(f"cannot write {printable(path)}: it is a directory")
        if Path(path).exists() and not os.access(path, os.W_OK):
            raise OutputError(f"cannot write {printable(path)}: it is read-only")
        if not _is_stream(path):
            with _draft_beside(Path(path).resolve()):
                pass


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace the file by `content` (UTF-8 if it is text). On any failure the old file stays as it was."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    with _reporting(path):
        if _is_stream(path):
            Path(path).write_bytes(data)
            return
        target = Path(path).resolve()
        with _draft_beside(target) as draft:
            with draft.open("wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)


def _is_stream(path: PathLike) -> bool:
    """A pipe or a device, which renaming would destroy."""
    return Path(path).exists() and not Path(path).is_file()


@contextlib.contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    draft = target.parent / f".verifier-{secrets.token_hex(6)}.part"
    draft.touch(exist_ok=False)
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextlib.contextmanager
def _reporting(path: PathLike) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"cannot write {printable(path)}: {error.strerror}") from error
