// The kinds of shot. Each statistic counts one of these, and the list can filter by each. docs/players.md defines them.
const LONG_POT_MM = 2500;
const SURE = 0.9; // a shot with less confidence is one to check
const SAME_PLACE_MM = 150; // if the cue ball is further from where it stopped, shots were left out in between

const isLong = (shot) => shots.attempt[shot]?.[DISTANCE] >= LONG_POT_MM;
const isMade = (shot) => shots.attempt[shot]?.[POTTED] === 1;
const isMissed = (shot) => shots.attempt[shot]?.[POTTED] === 0;
const triedNoPot = (shot) => Boolean(shots.aimSeen[shot] && shots.potsKnown[shot]) && !shots.attempt[shot] && !shots.pots[shot].length;
const isSafety = (shot) => triedNoPot(shot) && !shots.foul[shot];
const needsCheck = (shot) => Boolean(shots.warnings[shot]) || !shots.potsKnown[shot] || (shots.confidence[shot] ?? 1) < SURE;

// The shot that was played from where this one left the balls, or null if the video does not show it.
function followerOf(shot) {
  const next = shot + 1;
  if (!inSameFrame(shot, next)) return null;
  const [left, found] = [shots.after[shot], shots.before[next]];
  if (left && found && Math.hypot(left[0] - found[0], left[1] - found[1]) > SAME_PLACE_MM) return null;
  const [player, nextPlayer] = [shots.player[shot], shots.player[next]];
  return player === null || nextPlayer === null || (player === nextPlayer) === shots.points[shot] > 0 ? next : null;
}

// What the opponent made of a safety: "none" if no pot was tried, "missed" or "potted". Null if that is not known.
function replyTo(shot) {
  const next = isSafety(shot) ? followerOf(shot) : null;
  if (next === null) return null;
  if (shots.points[next]) return "potted";
  return shots.attempt[next] ? "missed" : triedNoPot(next) ? "none" : null;
}

// After a scoring shot, the usual chance of the pot that came next: 0 if none was tried, and null if not known.
function positionAfter(shot) {
  const next = shots.points[shot] ? followerOf(shot) : null;
  if (next === null || !season.potModel?.coefficients) return null;
  return triedNoPot(next) ? 0 : chanceOf(next);
}

const groups = new Map();
function group(key, topic, label, test) {
  groups.set(key, { key, topic, label, test });
  return groups.get(key);
}

// A group for each band of a scale.
const bands = (name, topic, edges, measure, show, unit) => edges.map((from, place) => {
  const to = edges[place + 1] ?? Infinity;
  const label = to === Infinity ? `${show(from)}${unit} or more` : from ? `${show(from)} to ${show(to, true)}${unit}` : `Under ${show(to)}${unit}`;
  return group(`${name}-${from}`, topic, label, (shot) => measure(shot) >= from && measure(shot) < to);
});

const ATTEMPTS = group("attempt", "Pots", "Attempted pots", (shot) => shots.attempt[shot] !== null);
const LONG_POTS = group("long", "Pots", "Long pots", isLong);
group("safety", "Safety", "Safeties", isSafety);
const ANSWERED = group("safety-answered", "Safety", "Safeties whose reply was seen", (shot) => replyTo(shot) !== null);
const REPLIES = [["none", "Opponent tried no pot"], ["missed", "Opponent missed"], ["potted", "Opponent potted"]]
  .map(([reply, label]) => group(`safety-${reply}`, "Safety", label, (shot) => replyTo(shot) === reply));
const POSITIONAL = group("position", "Position", "Pots whose next shot was seen", (shot) => positionAfter(shot) !== null);
const POSITIONS = [
  ["easy", "Easy next pot", (chance) => chance >= 0.85],
  ["fair", "Fair next pot", (chance) => chance >= 0.6 && chance < 0.85],
  ["hard", "Hard next pot", (chance) => chance > 0 && chance < 0.6],
  ["lost", "No next pot tried", (chance) => chance === 0],
].map(([key, label, test]) => group(`position-${key}`, "Position", label, (shot) => test(positionAfter(shot))));
const DISTANCES = bands("distance", "Pots by distance", [0, 1000, 1500, 2000, LONG_POT_MM, 3000],
  (shot) => shots.attempt[shot]?.[DISTANCE], (mm) => mm / 1000, " m");
const CUTS = bands("cut", "Pots by cut angle", [0, 15, 30, 45, 60], (shot) => shots.attempt[shot]?.[CUT], (degrees) => degrees, "°");
const BREAKS = bands("break", "Shots in a break", [0, 20, 50, 100], (shot) => breakOf[shot]?.points, (points, isEnd) => points - Boolean(isEnd), " points");
const HEIGHTS = season.heights.map((name, height) => group(name, "Stroke", capital(name), (shot) => shots.height[shot] === height));
const FOULS = group("foul", "Fouls", "Fouls", (shot) => shots.foul[shot] !== null);
const FOUL_KINDS = Object.keys(season.foulWords).map((kind) =>
  group(`foul-${kind}`, "Fouls", capital(foulName(kind)), (shot) => shots.foul[shot]?.[0] === kind));
const TO_CHECK = group("check", "Checking", "To check", needsCheck);
group("corrected", "Checking", "Corrected or confirmed", (shot) => shots.corrected[shot] === 1);
