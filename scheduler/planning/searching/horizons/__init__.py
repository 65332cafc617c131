"""Simulated annealing of a small named team's whole horizons, where graphs carry their rules."""
