from zdd_core.local.sketch import Sketch, Term

class AnyOf(Term):
    def __init__(self, sketch: Sketch, groups: list[list[Term]]) -> None: ...
