"""The search for teams so small that one person more changes too much for slopes to foresee."""
