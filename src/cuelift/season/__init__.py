"""Private: many videos, their workers and the Parquet store."""
