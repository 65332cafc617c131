"""Planning with covers and no queue: the fewest people missing, and then the least cost."""
