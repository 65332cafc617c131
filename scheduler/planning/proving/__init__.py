"""The master problem, and the order in which the cuts of `bounds` are added to it."""
