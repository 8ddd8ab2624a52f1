"""The search on cost and unreliability together."""
