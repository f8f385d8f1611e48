"""The ways of naming the balls: ours, and the two baselines that it is measured against."""

METHODS = ("assignment", "appearance", "classical")


def check_method(method: str) -> None:
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
