"""Private: candidates to named balls."""
