"""Sweeps, split solves and searches on `dask.distributed` (the `cluster` extra)."""

from netdesign.cluster.clients import connect
from netdesign.cluster.searching import cheapest
from netdesign.cluster.split_set import SplitDesignSet, solve
from netdesign.cluster.sweeping import sweep

__all__ = ["SplitDesignSet", "cheapest", "connect", "solve", "sweep"]
