from zdd_core.layered.frontier import Spec

MAX_WIDTH: int

class LinkSpec(Spec): ...
