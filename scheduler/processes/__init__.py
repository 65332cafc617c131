"""Starting, timing, hearing from and stopping worker processes, for `plan` and `batch` alike."""
