"""The chance that a network does its job when its parts fail, and the designs that raise it."""

from netdesign.model.risks import link_availability
from netdesign.questions.availability.choosing import most_reliable, tradeoff
from netdesign.questions.availability.sites import (
    outage_sizes,
    site_availability,
    site_unavailability,
)
from netdesign.questions.availability.whole import importance, reliability, unreliability
from netdesign.results.front import Front, RatedDesign

__all__ = [
    "Front",
    "RatedDesign",
    "importance",
    "link_availability",
    "most_reliable",
    "outage_sizes",
    "reliability",
    "site_availability",
    "site_unavailability",
    "tradeoff",
    "unreliability",
]
