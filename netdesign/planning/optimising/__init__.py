"""The cheapest designs without all the others: relax, take the cheapest, add what it violates."""
