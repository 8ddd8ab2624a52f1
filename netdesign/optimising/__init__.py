"""The optimiser: relaxations raise a bound and heuristics lower a cost, in turns, until they meet."""
