"""The certified thresholds of whole families of topologies, and the SQLite store that keeps them."""

from verifier.atlas.audit import StoreReport, check_store
from verifier.atlas.building import atlas_of_graphs, build_atlas
from verifier.atlas.records import Entry, Settings
from verifier.atlas.results import USUAL_LEVELS, Atlas, ThresholdRange
from verifier.atlas.store_file import is_store

__all__ = [
    "USUAL_LEVELS",
    "Atlas",
    "Entry",
    "Settings",
    "StoreReport",
    "ThresholdRange",
    "atlas_of_graphs",
    "build_atlas",
    "check_store",
    "is_store",
]
