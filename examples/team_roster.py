"""Follows a team through a simulated clip in two ways: frame by frame, and all at once with the size of the roster."""

import numpy as np

from cuelift import link, match_points

PLAYERS, FRAMES, PITCH_M = 11, 600, 40.0
STEP_SD_M = 0.2  # how far a player moves in a frame, along each axis
SEEN_SHARE = 0.9
FALSE_PER_FRAME = 3
LONGEST_GAP = 15  # frames for which either method remembers a player
SCORE_GAP = 2.0  # between the mean scores of true and false detections, in standard deviations


def film(rng):
    """Each detection's frame, position, score and true player (-1 if false), in order of frames."""
    paths = rng.uniform(0, PITCH_M, (PLAYERS, 2)) + rng.normal(0, STEP_SD_M, (FRAMES, PLAYERS, 2)).cumsum(axis=0)
    seen = rng.random((FRAMES, PLAYERS)) < SEEN_SHARE
    for start, player in rng.integers(0, (FRAMES, PLAYERS), (2 * PLAYERS, 2)):
        seen[start : start + 10, player] = False  # hidden behind someone
    everything = np.concatenate([paths, rng.uniform(0, PITCH_M, (FRAMES, FALSE_PER_FRAME, 2))], axis=1)
    frame, column = np.nonzero(np.c_[seen, np.ones((FRAMES, FALSE_PER_FRAME), bool)])
    player = np.where(column < PLAYERS, column, -1)
    return frame, everything[frame, column], rng.normal(np.where(player >= 0, SCORE_GAP, 0)), player


def frame_by_frame(frame, position, score, reach_m=1.2):
    """Matches each frame to where the tracks were last seen. A confident detection that is left over starts a track."""
    track, latest = np.full(len(frame), -1), np.empty(0, int)
    for now in range(FRAMES):
        new, latest = np.flatnonzero(frame == now), latest[frame[latest] >= now - LONGEST_GAP]
        matches, _, left_over = match_points(position[latest], position[new], reach_m)
        track[new[matches[:, 1]]] = track[latest[matches[:, 0]]]
        latest[matches[:, 0]] = new[matches[:, 1]]
        born = new[left_over][score[new[left_over]] > SCORE_GAP]
        track[born] = track.max() + 1 + np.arange(len(born))
        latest = np.r_[latest, born]
    return track


def all_at_once(frame, position, score):
    """Every cost is a negative log-likelihood ratio, against the detection being false."""
    ends = np.searchsorted(frame, [frame + 1, frame + 1 + LONGEST_GAP]).T
    edges = np.concatenate([np.c_[np.full(last - first, it), first:last] for it, (first, last) in enumerate(ends)])
    gap = np.diff(frame[edges])[:, 0]
    variance = STEP_SD_M**2 * gap
    squared_step = ((position[edges[:, 1]] - position[edges[:, 0]]) ** 2).sum(axis=1)
    edge_cost = squared_step / (2 * variance) + np.log(2 * np.pi * variance) + 0.5 * (gap - 1)
    cost = SCORE_GAP * (SCORE_GAP / 2 - score) + np.log(FALSE_PER_FRAME / PITCH_M**2)
    # Nobody joins or leaves during the clip.
    birth_cost, death_cost = (np.where(it < LONGEST_GAP, 0, np.inf) for it in (frame, FRAMES - 1 - frame))
    likely = edge_cost < 30
    return link(cost, edges[likely], edge_cost[likely], birth_cost, death_cost, max_tracks=PLAYERS).track


def identity_switches(track, player):
    """How often a player's detection is on another track than the last of theirs that had one."""
    return sum(np.count_nonzero(np.diff(track[(player == it) & (track >= 0)])) for it in range(PLAYERS))


if __name__ == "__main__":
    clips = [film(np.random.default_rng(seed)) for seed in range(5)]
    switches = {}
    for name, method in ("frame by frame", frame_by_frame), ("all at once", all_at_once):
        tracks = [method(*clip[:3]) for clip in clips]
        switches[name] = sum(identity_switches(it, clip[3]) for it, clip in zip(tracks, clips, strict=True))
        found, players = sum(it.max() + 1 for it in tracks), PLAYERS * len(clips)
        print(f"{name}: {switches[name]} identity switches, and {found} tracks for {players} players")
