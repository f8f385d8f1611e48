"""Private: baselines, protocols and statistics."""
