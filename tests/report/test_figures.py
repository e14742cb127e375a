import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import pytest

from verifier.errors import InputError, OutputError
from verifier.report import figure_path
from verifier.report.figures import figure_svg, new_figure, save_figure

AWKWARD = r"$\nonsense{$ <b>&amp; 码"


def sample():
    with new_figure(3, 2) as figure:
        axes = figure.subplots()
        axes.semilogy([1, 2], [1e-5, 1e-3], label=AWKWARD)
        axes.set_xticks([1, 2], ["$a$", "$b$"])
        axes.legend()
    return figure


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_the_suffix_picks_the_format_and_the_bytes_depend_on_the_figure_alone(tmp_path, monkeypatch, name, start):
    save_figure(sample(), tmp_path / name)
    first = (tmp_path / name).read_bytes()
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "savefig.dpi": 10}):
        save_figure(sample(), tmp_path / name)
    assert first.startswith(start)
    assert (tmp_path / name).read_bytes() == first


def test_text_stays_text_and_logarithmic_axes_need_no_mathtext():
    assert {AWKWARD, "$a$", "10⁻⁴"} <= set(ElementTree.fromstring(figure_svg(sample())).itertext())


def test_a_path_that_cannot_take_a_figure_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"--plot: expected .* \.png, \.svg or \.pdf, got 'floor.jpg'"):
        figure_path("floor.jpg", "--plot")
    with pytest.raises(OutputError):
        figure_path(str(tmp_path / "missing" / "floor.png"), "--plot")
    assert not list(tmp_path.iterdir())


def test_the_package_loads_no_heavy_library():
    code = "import sys, verifier.report; print({'matplotlib', 'igraph', 'jinja2', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
