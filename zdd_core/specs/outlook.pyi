from zdd_core.specs.steps import LinkSpec

MOST_OUTLOOK_SLOTS: int

class OutlookSpec(LinkSpec): ...
