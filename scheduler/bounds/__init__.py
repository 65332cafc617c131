"""All that `lower_bound` rests on, and nothing approximate. docs/bounds.md has the proofs."""
