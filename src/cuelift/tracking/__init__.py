"""Private: frames to views, tracks, shots and events."""
