"""The optimiser: relaxations raise a bound and heuristics lower a cost, until they meet."""
