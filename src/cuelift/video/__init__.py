"""Private: files to timestamped frames."""
