"""However a program misbehaves, the report names the case and the cause, and nothing of the program is left."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

from tests.crosscheck.programs import answering, python
from verifier import AbsorbingSet, Decoder, InputError
from verifier.crosscheck import Case, Program, Scope, crosscheck, crosscheck_cases, describe, program
from verifier.model import parse_set

pytestmark = pytest.mark.skipif(os.name != "posix", reason="programs are candidates on POSIX only")


def ring(a):
    """Every ring has threshold -1."""
    return AbsorbingSet.from_edges([(v, (v + 1) % a) for v in range(a)])


RINGS = [ring(3), ring(4), ring(5)]


def failure_of(source, cases=RINGS, **options):
    report = crosscheck_cases(Program(python(source), **options), cases)
    assert not report.agreed and report.counterexample is None
    return report.failure


@pytest.fixture
def impatient(monkeypatch):
    """For programs that never end, where a longer wait could not change the outcome."""
    monkeypatch.setattr(program, "_GRACE_SECONDS", 0.1)


def test_a_program_reads_exactly_the_keys_of_a_certificate(tmp_path):
    source = "open(sys.argv[1], 'w').write(input()); print(0)"
    case = Case(parse_set("1-0,0-1,0-2,1-2", [4, 3, 2]), Decoder("0.75", "1/7"), "decision")
    crosscheck_cases(Program(python(source, tmp_path / "seen")), [case])
    assert json.loads((tmp_path / "seen").read_text()) == {
        "edges": [[1, 0], [0, 1], [0, 2], [1, 2]],
        "degrees": [4, 3, 2],
        "scale": "3/4",
        "offset": "1/7",
        "claim": "decision",
    }


def test_the_matrix_form_is_the_routing_matrix_and_gives_the_set_back():
    size, *entries = map(int, Case(parse_set("paper-5-3")).line("matrix").split())
    rows = [entries[start : start + size] for start in range(0, len(entries), size)]
    assert (size, len(rows)) == (12, 12)
    assert [i for i, entry in enumerate(rows[0]) if entry] == [8, 10]  # 0>1 is fed by 3>0 and 4>0
    assert (AbsorbingSet.from_routing_matrix(rows).a, AbsorbingSet.from_routing_matrix(rows).b) == (5, 3)


def test_a_program_is_started_once_even_for_shrinking(tmp_path):
    source = "open(sys.argv[1], 'a').write('x')\nfor line in sys.stdin: print(-1, flush=True)"
    report = crosscheck(Program(python(source, tmp_path / "starts")), Scope(5))
    assert report.counterexample and (tmp_path / "starts").read_text() == "x"


@pytest.mark.parametrize(
    "source",
    [
        r"for _ in sys.stdin: os.write(1, b'\r\n   -1.000000E+00 \r\n\r\n')",
        r"for _ in sys.stdin: os.write(1, b'-'); time.sleep(0.01); os.write(1, b'2/2\n')",
        r"for _ in sys.stdin: os.write(2, b'log' * 100_000); print(-1, flush=True)",
        "while True: input(); print(-1, flush=True)",
        "for n in range(3): input(); print(-1, end='\\n' * (n < 2), flush=True)",
    ],
    ids=["blank lines and CRLF", "in two pieces", "much on stderr", "raises at the end", "no last newline"],
)
def test_untidy_but_right_answers_agree(source):
    report = crosscheck_cases(Program(python(source)), RINGS)
    assert report.agreed and report.cases == 3


def test_a_program_that_lingers_after_its_last_answer_still_agrees(impatient):
    source = "for _ in sys.stdin: print(-1, flush=True)\ntime.sleep(600)"
    assert crosscheck_cases(Program(python(source)), RINGS).agreed


@pytest.mark.parametrize(
    ("ending", "words"),
    [
        ("sys.exit(3)", "exited with status 3"),
        ("os.kill(os.getpid(), 9)", "killed by signal 9"),
        ("sys.exit(0)", "has to answer every line"),
    ],
)
def test_a_crash_names_its_case_and_shows_standard_error(ending, words):
    failure = failure_of(f"input(); print(-1, flush=True); input(); os.write(2, b'bad pivot'); {ending}")
    assert (failure.kind, failure.case.absorbing_set, failure.output) == ("crash", ring(4), "bad pivot")
    assert words in failure.message


def test_a_crash_is_seen_though_a_child_holds_the_pipes_open():
    assert failure_of("os.fork() or time.sleep(600); sys.exit(3)", timeout=500).kind == "crash"


def test_a_closed_output_is_not_waited_for(impatient):
    assert "closed its standard output" in failure_of("os.close(1); time.sleep(600)", timeout=500).message


@pytest.mark.parametrize("text", ["nan", "-inf", "1/0", "tau = -1", "-1 -1", "1e999999999", "9" * 5000, "\x1b[2J"])
def test_garbage_is_reported_and_never_reaches_the_terminal(text):
    report = crosscheck_cases(Program(answering(repr(text))), RINGS)
    assert (report.failure.kind, report.failure.case.absorbing_set, report.cases) == ("garbage", ring(3), 0)
    assert all(line.isprintable() and len(line) < 200 for line in describe(report))


@pytest.mark.parametrize("chunk", [b"-1\n", b"1", b"\n"])
def test_a_flood_is_cut_short(chunk, impatient):
    assert failure_of(f"while True: os.write(1, {chunk!r} * 1000)", timeout=500).kind == "flood"


def test_answers_that_may_be_out_of_step_are_not_blamed_on_a_case():
    source = "previous = -1\nfor line in sys.stdin: print(previous, flush=True); previous = 5\nprint(5)"
    report = crosscheck_cases(Program(python(source)), RINGS)
    assert (report.failure.kind, report.counterexample, report.cases) == ("flood", None, 0)


@pytest.mark.parametrize("source", ["time.sleep(600)", "while True: os.write(2, b'x' * 9999)"])
def test_a_hang_times_out_and_only_the_end_of_standard_error_is_kept(source, impatient):
    failure = failure_of(source, timeout=0.2)
    assert (failure.kind, failure.case.absorbing_set) == ("timeout", ring(3))
    assert len(failure.output) <= 4096


@pytest.mark.parametrize("source", ["for _ in sys.stdin: print(-1)", "sys.stdin.read(); print(-1, flush=True)"])
def test_buffering_is_told_from_hanging(source, monkeypatch):
    monkeypatch.setattr(program, "_GRACE_SECONDS", 60)
    failure = failure_of(source, timeout=0.2)
    assert failure.kind == "buffering" and "fflush" in failure.message


def test_a_program_that_never_reads_cannot_block_a_case_larger_than_the_pipe(impatient):
    failure = failure_of("print(-1, flush=True); time.sleep(600)", [ring(400)], input="matrix", timeout=0.3)
    assert "did not read its input" in failure.message


def test_a_case_larger_than_the_pipe_arrives_whole():
    source = "line = input().split(); print(-1 if len(line) == 1 + int(line[0]) ** 2 else 5)"
    assert crosscheck_cases(Program(python(source), input="matrix"), [ring(200)]).agreed


def test_no_shell_reads_the_arguments(tmp_path):
    word = f"$(touch {tmp_path}/a); touch {tmp_path}/b"
    report = crosscheck_cases(Program(python("sys.exit(sys.argv[1])", word)), RINGS)
    assert report.failure.output.strip() == word and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("command", "options"),
    [("./solver", {}), ([], {}), (["a\0"], {}), (["a"], {"timeout": float("nan")}), (["a"], {"input": "xml"})],
)
def test_a_malformed_program_is_refused(command, options):
    with pytest.raises(InputError):
        Program(command, **options)


# A child, and (where orphans can be adopted) a grandchild in a session of its own. All hold a pipe open while alive.
FAMILY = """
os.write(os.open(sys.argv[1], os.O_WRONLY), b'up')
ready, done = os.pipe()
if not os.fork():
    if sys.platform == 'linux' and not os.fork():
        os.setsid()
    os.close(done)
    time.sleep(600)
os.close(done)
os.read(ready, 1)
open(sys.argv[1] + '.ready', 'w').close()
"""


@pytest.fixture
def pulse(tmp_path):
    """A named pipe, and a function that says whether every process that opened it has ended."""
    os.mkfifo(path := tmp_path / "pulse")
    reader = os.open(path, os.O_RDONLY | os.O_NONBLOCK)

    def all_ended():
        try:
            while os.read(reader, 10):
                pass
        except BlockingIOError:
            return False
        return path.with_suffix(".ready").exists()

    yield path, all_ended
    os.close(reader)


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize("ending", ["for _ in sys.stdin: print(-1, flush=True)", "sys.exit(1)", "print('?', flush=1)"])
def test_no_descendant_outlives_the_run(ending, pulse, impatient):
    path, all_ended = pulse
    crosscheck_cases(Program(python(FAMILY + ending, path)), RINGS)
    assert all_ended()


@pytest.mark.parametrize(("blow", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_no_descendant_outlives_an_interrupted_or_killed_command(blow, code, pulse):
    path, all_ended = pulse
    command = [sys.executable, "-m", "verifier", "crosscheck", "--timeout", "500", "--case", "paper-4-4", "--"]
    with subprocess.Popen(
        command + python(FAMILY + "time.sleep(600)", path),
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits SIG_IGN
    ) as run:
        eventually(path.with_suffix(".ready").exists)
        assert not all_ended()
        run.send_signal(blow)
        assert (run.stderr.read(), run.wait()) == (b"", code)
    eventually(all_ended)
