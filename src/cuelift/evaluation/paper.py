"""The paper's published figures. They come from its authors' footage, which we do not have."""

from cuelift.evaluation.statistics import Record

PAPER: Record = {
    "title": "Rule-Constrained Assignment for Cue-Ball Identification in Broadcast Snooker",
    "authors": "Yuxin Cao, Wei Song, Yuezhong Wu and Jin Song Dong",
    "note": "figures from other footage, not reproduced here",
    "identity": {
        "all": {"assignment": 0.955, "appearance": 0.881},  # 419 shots
        "held_out": {"assignment": 0.952, "appearance": 0.805},
    },
    # 2,275 held-out shots with accepted references
    "recovery": {
        "assignment": {"coverage": 0.6, "median_mm": 24.8, "within_200mm": 0.923},
        "appearance": {"coverage": 0.414, "median_mm": 22.6, "within_200mm": 0.967},
        "classical": {"coverage": 0.879, "median_mm": 71.2, "within_200mm": 0.762},
    },
    # 2,529 shots
    "forced": {
        "assignment": {"median_mm": 23.2, "within_200mm": 0.89},
        "appearance": {"median_mm": 36.3, "within_200mm": 0.7},
        "classical": {"median_mm": 59.3, "within_200mm": 0.75},
        "pre_shot": {"median_mm": None, "within_200mm": 0.073},
    },
}
