"""Private: the native solver's binding, its input checks and the calls built on it."""
