"""Why a target is out of reach, and what would cure it."""
