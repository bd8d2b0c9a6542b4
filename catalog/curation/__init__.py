"""Corrections as logged, reversible changes."""

from catalog.curation.changes import ChangeResult, apply_change
from catalog.curation.editor import Difference
from catalog.curation.operations import Add, Edit, Merge, Operation, Review, Split

__all__ = [
    "Add",
    "ChangeResult",
    "Difference",
    "Edit",
    "Merge",
    "Operation",
    "Review",
    "Split",
    "apply_change",
]
