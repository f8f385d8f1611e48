"""A picture and its camera to the things that may be balls."""
