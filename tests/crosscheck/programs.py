"""Small candidate programs for the tests."""

import sys


def python(source, *arguments):
    """A command that runs this source, and starts quickly."""
    return [sys.executable, "-I", "-S", "-c", "import json, os, sys, time\n" + source, *map(str, arguments)]


def answering(expression):
    """A command that prints this expression of `case` for each line."""
    return python(f"for line in sys.stdin:\n    case = json.loads(line)\n    print({expression}, flush=True)")
