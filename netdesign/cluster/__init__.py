"""Sweeps, split solves and searches on `dask.distributed` (the `cluster` extra).

The examples take a `client` as given: they run inside a `with` block of `connect`.
"""

from netdesign.cluster.clients import connect
from netdesign.cluster.searching import cheapest
from netdesign.cluster.split_set import SplitDesignSet, solve
from netdesign.cluster.sweeping import sweep
from netdesign.vocabulary import SHARED
from zdd_core import publish

__all__ = ["SplitDesignSet", "cheapest", "connect", "solve", "sweep"]

publish(__name__, SHARED)
