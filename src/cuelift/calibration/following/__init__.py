"""A camera from frame to frame: whether it has stayed, and how it has moved."""
