"""The tables of the reference corpus."""

import csv


def rows(corpus, name):
    with (corpus / name).open(newline="") as table:
        return list(csv.DictReader(table, delimiter="\t"))
