"""Exports of past arrivals to a forecast of the horizon."""
