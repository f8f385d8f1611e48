"""How likely a shot is to be right, from the costs of the other accounts of it."""

import math
from collections.abc import Sequence

SURE = 0.9  # a shot with less confidence gets a warning
# Platt scaling of the best account's lead over the rest, fitted by `python benchmarks/tracking fit`.
SLOPE, OFFSET = 0.9, 0.6
_UNFORESEEN = 6.0  # the cost of an account that nothing here weighs
_DOUBTS_NAMED, _NAMED_WITHIN = 2, 1.5

Doubt = tuple[float, str]  # the cost of another account beyond the one that is given, and that account in words


def lead(doubts: Sequence[Doubt]) -> float:
    """The log odds of the given account against all the others together."""
    return -math.log(sum(math.exp(-max(cost, -30.0)) for cost, _ in (*doubts, (_UNFORESEEN, ""))))


def confidence(doubts: Sequence[Doubt]) -> float:
    return round(1 / (1 + math.exp(-SLOPE * lead(doubts) - OFFSET)), 3)


def warning(doubts: Sequence[Doubt]) -> str:
    """Names the gravest."""
    least = min(cost for cost, _ in doubts)
    named = dict.fromkeys(words for cost, words in sorted(doubts) if cost < least + _NAMED_WITHIN)
    return "in doubt: " + "; ".join(list(named)[:_DOUBTS_NAMED])
