from zdd_core.runtime.session import Owner

class PriceList(Owner):
    def __init__(self, weights: list[int], limit: int) -> None: ...
