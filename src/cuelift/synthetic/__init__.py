"""Private: simulated matches with exact truth."""
