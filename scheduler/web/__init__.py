"""The app for planners: a local server, and the page that it serves."""

from .server import serve

__all__ = ["serve"]
