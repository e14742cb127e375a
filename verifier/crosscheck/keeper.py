"""The parent of a candidate program, whose one duty is that nothing of the candidate outlives the run.

Run as `python keeper.py DESCRIPTOR COMMAND...`, with the standard library only. The descriptor is a socket to the
cross-checker. The keeper writes one line to it: `failed ERRNO` if the command cannot start, or `ended STATUS`.
When the other end closes, as it does even if the cross-checker is killed outright, the keeper kills the candidate's
process group. On Linux it adopts orphans as well, and so also ends descendants that left that group.
"""

import contextlib
import ctypes
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

_PR_SET_CHILD_SUBREAPER = 36


def keep(channel: int, command: list[str]) -> None:
    """Run the command on this process's standard streams until the channel closes."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))
    try:
        candidate = subprocess.Popen(command, start_new_session=True)
    except OSError as error:
        _tell(channel, f"failed {error.errno}")
        return
    # With these copies open, the cross-checker would never see the candidate close a stream.
    os.closerange(0, 3)
    waiter = threading.Thread(target=lambda: _tell(channel, f"ended {candidate.wait()}"))
    waiter.start()
    with contextlib.suppress(OSError):
        os.read(channel, 1)
    with contextlib.suppress(OSError):
        os.killpg(candidate.pid, signal.SIGKILL)
    waiter.join()
    # Each death hands the dead process's children to the keeper, so this ends a tree one generation at a time.
    while orphans := _children():
        for orphan in orphans:
            os.kill(orphan, signal.SIGKILL)
        for orphan in orphans:
            os.waitpid(orphan, 0)


def _tell(channel: int, line: str) -> None:
    with contextlib.suppress(OSError):
        os.write(channel, f"{line}\n".encode())


def _children() -> list[int]:
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return []
    children = []
    for status in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError, IndexError):
            if int((status / "stat").read_bytes().rpartition(b")")[2].split()[1]) == os.getpid():
                children.append(int(status.name))
    return children


if __name__ == "__main__":
    keep(int(sys.argv[1]), sys.argv[2:])
