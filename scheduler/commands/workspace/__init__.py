"""All that a planner does with one model, from an export to a published roster, as calls that return plain data."""

from .folder import ChangedOnDisk
from .uploads import TooLarge, Upload
from .workspace import ACTIONS, Workspace

__all__ = ["ACTIONS", "ChangedOnDisk", "TooLarge", "Upload", "Workspace"]
