"""What follows from several constraints together, before any search."""

from netdesign.constraints.presolve.implied import backbone, greatest, regrouped, simplified
from netdesign.constraints.presolve.obstacles import plain_obstacle

__all__ = ["backbone", "greatest", "plain_obstacle", "regrouped", "simplified"]
