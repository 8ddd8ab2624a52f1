"""Module paths of earlier releases, which programs and pickles name, and where they lead now."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_READERS = "cells columns content delimited draft gml graphml markup nodelink sndlib steiner"
# A module that was split lists each heir.
MOVED = {
    "constraints.shapes": "constraints.trees constraints.paths",
    "datasets": "io.datasets",
    "design": "results.design",
    "design_set": "results.design_set io.storage",
    "display": "views.display results.wording",
    "diversity": "results.diversity",
    "equations": "planning.equations",
    "explanation": "questions.explanation",
    "families": "results.families",
    "files": "io.files",
    "frame": "model.frame",
    "geometry": "model.geometry",
    "layout": "views.layout",
    "naming": "model.naming",
    "network": "model.network",
    "ordering": "planning.ordering",
    "pairs": "model.pairs",
    "planner": "planning.planner",
    "plotting": "views.plotting",
    "racing": "planning.racing",
    "readers": "io.readers",
    **{f"readers.{name}": f"io.readers.{name}" for name in f"{_READERS} tables workbook".split()},
    "report": "views.report",
    "running": "planning.running",
    "solving": "questions.solving questions.availability",
    "storage": "io.storage",
    "submodular": "results.submodular",
    "svg": "views.svg",
    "tagging": "io.tagging",
    "weights": "model.weights",
    "writers": "io.writers",
}


class Finder:
    """Imports an old path as the module that took its place."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        package, _dot, path = name.partition(".")
        return ModuleSpec(name, self) if package == "netdesign" and path in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        paths = MOVED[module.__name__.partition(".")[2]].split()
        heirs = [import_module(f"netdesign.{path}") for path in paths]
        if len(heirs) == 1:
            sys.modules[module.__name__] = heirs[0]
        else:
            for heir in reversed(heirs):
                vars(module).update({k: v for k, v in vars(heir).items() if k[:2] != "__"})
