"""From a constraint to a diagram."""
