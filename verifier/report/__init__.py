"""Results as files and pictures: CSV tables, plots and the HTML page.

Importing this package loads no heavy library. The modules that draw (`figures`, `plots`, `drawing`, `page`) do.
"""

from verifier.report.formats import FIGURE_FORMATS, figure_format, figure_path
from verifier.report.tables import write_csv

__all__ = ["FIGURE_FORMATS", "figure_format", "figure_path", "write_csv"]
