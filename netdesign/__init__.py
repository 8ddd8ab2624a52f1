"""Choose which links to build: the cheapest network that meets a planner's constraints, or all.

Start with `read` or `candidate_links` for a graph, state the requirements with constraints such as
`Homed` and `Survives`, and call `cheapest`.

Attributes
----------
MAX_LINKS : int
    The most links that a graph may have.
"""

import importlib
import sys
from typing import Any

from netdesign import constraints, moved
from netdesign.constraints import *  # noqa: F403
from netdesign.constraints.homing import Homed
from netdesign.constraints.traffic import Carries
from netdesign.errors import (
    FileAccessError,
    FileFormatError,
    Infeasible,
    Interrupted,
    MissingFileError,
    MissingPackageError,
)
from netdesign.io import datasets
from netdesign.io.proposals import candidate_links
from netdesign.io.readers import read, read_demands
from netdesign.io.storage import load
from netdesign.io.writers import write
from netdesign.model.network import MAX_LINKS, Network
from netdesign.model.pairs import all_pairs, hubs, links_with, star
from netdesign.questions import availability
from netdesign.questions.availability import *  # noqa: F403
from netdesign.questions.dimensioning import dimension
from netdesign.questions.explanation import Explanation, explain
from netdesign.questions.optimum import cheapest, near_cheapest
from netdesign.questions.solving import solve
from netdesign.questions.value import most_valuable
from netdesign.results.comparison import Comparison, compare
from netdesign.results.design import Design
from netdesign.results.design_set import DesignSet
from netdesign.results.families import Families
from netdesign.results.history import Improvement
from netdesign.results.passes import Passes
from netdesign.results.sized import SizedDesign
from netdesign.results.submodular import Coverage, Maximum
from netdesign.views.plotting import plot
from netdesign.vocabulary import SHARED
from zdd_core import (
    Error,
    InputError,
    InputTypeError,
    LimitError,
    MemoryLimitError,
    SizeLimitError,
    TimeLimitError,
    WorkLimitError,
    limits,
    publish,
)

__version__ = "0.1.0"
__all__ = [
    "Carries",
    "Comparison",
    "Coverage",
    "Design",
    "DesignSet",
    "Error",
    "Explanation",
    "Families",
    "FileAccessError",
    "FileFormatError",
    "Homed",
    "Improvement",
    "Infeasible",
    "InputError",
    "InputTypeError",
    "Interrupted",
    "LimitError",
    "MAX_LINKS",
    "Maximum",
    "MemoryLimitError",
    "MissingFileError",
    "MissingPackageError",
    "Network",
    "Passes",
    "SizeLimitError",
    "SizedDesign",
    "TimeLimitError",
    "WorkLimitError",
    "all_pairs",
    "candidate_links",
    "cheapest",
    "compare",
    "datasets",
    "dimension",
    "explain",
    "hubs",
    "limits",
    "links_with",
    "load",
    "most_valuable",
    "near_cheapest",
    "plot",
    "read",
    "read_demands",
    "solve",
    "star",
    "write",
]
__all__ += constraints.__all__
__all__ += availability.__all__

publish(__name__, SHARED)
sys.meta_path.insert(0, moved.Finder())


def __getattr__(name: str) -> Any:
    if name == "cluster" or name in moved.MOVED:  # on demand, so that the core never needs Dask
        return importlib.import_module(f"netdesign.{name}")
    raise AttributeError(f"module 'netdesign' has no attribute {name!r}")
