from typing import Any

from zdd_core.layered.frontier import Spec

class ScriptedSpec(Spec):
    def __init__(self, script: list[Any], n: int) -> None: ...
