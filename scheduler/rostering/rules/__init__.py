"""A model's work rules, in the forms that the program, the search and the audit use."""

from .rulebook import Rules, check_can_be_planned

__all__ = ["Rules", "check_can_be_planned"]
