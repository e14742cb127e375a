"""A running program behind pipes that never block and never hold more than a bounded amount of its output."""

import contextlib
import os
import selectors
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from verifier.common.text import printable
from verifier.errors import InputError, Unsupported

MOST_OUTPUT = 1 << 16
"""The bytes of standard output that may wait to be taken."""

_KEPT_ERRORS = 1 << 12
_LONGEST_SELECT = 60.0
_KEEPER = Path(__file__).with_name("keeper.py")


class Pipes:
    """`unsent` goes to the program, `output` comes from it, and `errors` is the end of its standard error."""

    def __init__(self, name: str, keeper: "subprocess.Popen[bytes]", channel: socket.socket) -> None:
        assert keeper.stdin and keeper.stdout and keeper.stderr
        self.unsent, self.output, self.errors = bytearray(), bytearray(), bytearray()
        self.status: int | None = None
        """The exit status once the program has ended; minus the signal's number if one killed it."""
        self._name, self._input, self._output = name, keeper.stdin, keeper.stdout.fileno()
        self._readers: dict[int, Callable[[bytes], None]] = {
            self._output: self.output.extend,
            keeper.stderr.fileno(): self._keep_errors,
            channel.fileno(): self._hear_keeper,
        }
        os.set_blocking(self._input.fileno(), False)

    @property
    def output_is_closed(self) -> bool:
        """Whether nothing more can come."""
        return self._output not in self._readers

    def close_input(self) -> None:
        """Let the program read the end of its input."""
        self.unsent.clear()
        self._input.close()

    def exchange(self, until: Callable[[], bool], seconds: float) -> None:
        """Move bytes both ways until the condition holds, the output is full, the program ends or the time is up."""
        deadline = time.monotonic() + seconds
        while not until() and len(self.output) <= MOST_OUTPUT:
            # What an ended program wrote is in the pipes already. Its children may hold them open, so do not wait.
            ended, left = self.status is not None, deadline - time.monotonic()
            moved = self._move(0 if ended else max(0, min(left, _LONGEST_SELECT)))
            if left <= 0 or (ended and not moved):
                return

    def _move(self, seconds: float) -> bool:
        with selectors.DefaultSelector() as selector:
            for descriptor in self._readers:
                selector.register(descriptor, selectors.EVENT_READ)
            if self.unsent:
                selector.register(self._input, selectors.EVENT_WRITE)
            ready = [key.fd for key, _ in selector.select(seconds)]
        for descriptor in ready:
            if descriptor not in self._readers:
                self._write()
            elif data := os.read(descriptor, MOST_OUTPUT):
                self._readers[descriptor](data)
            else:
                del self._readers[descriptor]
        return bool(ready)

    def _write(self) -> None:
        try:
            del self.unsent[: os.write(self._input.fileno(), self.unsent)]
        except BlockingIOError:
            pass
        except BrokenPipeError:
            self.unsent.clear()

    def _keep_errors(self, data: bytes) -> None:
        self.errors += data
        del self.errors[:-_KEPT_ERRORS]

    def _hear_keeper(self, data: bytes) -> None:
        event, number = data.split()
        if event == b"failed":
            raise InputError(printable(f"cannot run {self._name}: {os.strerror(int(number))}{_hint(self._name)}"))
        self.status = int(number)


def _hint(name: str) -> str:
    if not os.path.isfile(name):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        return "; no shell is involved, so give the program and its arguments as separate words" * (" " in name)
    if "/" not in name and os.access(name, os.X_OK):
        return f"; write ./{name}"
    return "; a script needs its interpreter in front, and a source file has to be compiled"


@contextlib.contextmanager
def running(command: Sequence[str]) -> Iterator[Pipes]:
    """Start the command, without a shell. When the block ends, however it does, so has every process of the command."""
    if os.name != "posix":
        raise Unsupported("a program can be a candidate on Linux, macOS and WSL only; a table works everywhere")
    ours, theirs = socket.socketpair()
    with ours:
        with theirs:
            # Its own session keeps the terminal's Ctrl-C from the keeper, which has to survive it to clean up.
            keeper = subprocess.Popen(
                [sys.executable, "-I", "-S", _KEEPER, str(theirs.fileno()), *command],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                bufsize=0,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
        with keeper:
            try:
                yield Pipes(command[0], keeper, ours)
            finally:
                # Unlike close, shutdown reaches the keeper even if a fork of this process holds a copy of the socket.
                with contextlib.suppress(OSError):
                    ours.shutdown(socket.SHUT_RDWR)
                keeper.wait()
