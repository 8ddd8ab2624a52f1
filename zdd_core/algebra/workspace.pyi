from zdd_core.runtime.session import Owner

class Workspace(Owner):
    def __init__(self, n: int, expected: int = 0) -> None: ...
