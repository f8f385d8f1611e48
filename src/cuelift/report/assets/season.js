// The season's data. A shot is its row number in `shots`, which holds only until the next "season" news.
const season = JSON.parse(byId("season").textContent);
const { colours, pockets } = season;
const [WHOLE, PART, NONE] = [0, 1, 2];
const [DISTANCE, CUT, POTTED, BALL, POCKET] = [0, 1, 2, 3, 4]; // the fields of an attempt
let [videos, shots, videoOf, allShots, players, breaks, breakOf] = [[], {}, [], [], [], [], []];

// Broadcasters differ in capitals and spacing, so those do not tell players apart.
const playerKey = (name) => name.normalize().trim().replace(/\s+/g, " ").toUpperCase();
const playerNamed = (name) => players.find((player) => player.key === playerKey(name ?? ""));
const playerOf = (shot) => players[shots.player[shot]];
const videoAt = (shot) => videos[videoOf[shot]];
const numberOf = (shot) => shot - videoAt(shot).firstShot;
const tableOf = (shot) => season.tables[videoAt(shot).table];
const shotsOf = (video) => allShots.slice(video.firstShot, video.firstShot + (video.columns?.start.length ?? 0));
const frameAt = (shot) => videoAt(shot).frames.find((frame) => frame.number === shots.frameOfPlay[shot]);
const frameNumber = (shot) => frameAt(shot)?.inMatch ?? shots.frameOfPlay[shot] + 1; // in the match, if the score bar tells
const inSameFrame = (shot, other) => videoOf[other] === videoOf[shot] && shots.frameOfPlay[other] === shots.frameOfPlay[shot];

// A shot's lasting name is its video and its time, since numbers change as videos are added and shots are removed.
const referenceTo = (shot) => `${videoAt(shot).id}_${shots.start[shot]}`;
function shotReferredTo(reference) {
  const SAME_MOMENT_S = 1;
  const [id, time] = (reference ?? "").split("_");
  const video = videos.find((one) => one.id === id);
  const apart = (shot) => Math.abs(shots.start[shot] - Number(time));
  return (video ? shotsOf(video) : []).filter((shot) => apart(shot) <= SAME_MOMENT_S).sort((a, b) => apart(a) - apart(b))[0] ?? null;
}

// Joins the columns of the videos that have come so far.
function indexSeason() {
  videos = season.videos;
  const listed = videos.filter((video) => video.columns);
  const names = Object.keys(listed[0]?.columns ?? { player: [] });
  shots = Object.fromEntries(names.map((name) => [name, [].concat(...listed.map((video) => video.columns[name]))]));
  [videoOf, players, breaks, breakOf] = [[], [], [], []];
  const numbers = new Map();
  const playerNumber = (name) => {
    const key = playerKey(name);
    if (!numbers.has(key)) numbers.set(key, players.push({ key, name, shots: [] }) - 1);
    return numbers.get(key);
  };
  for (const [number, video] of videos.entries()) {
    video.firstShot = videoOf.length;
    const own = video.players?.map(playerNumber);
    video.columns?.player.forEach((player) => {
      const shot = videoOf.push(number) - 1;
      shots.player[shot] = own[player] ?? null;
      playerOf(shot)?.shots.push(shot);
      breakOf.push(joinBreak(shot));
    });
  }
  breaks.sort((a, b) => b.points - a.points);
  allShots = videoOf.map((_, shot) => shot);
  announce("season");
}

function joinBreak(shot) {
  if (shots.breakIndex[shot] === null) return null;
  const goesOn = videoOf[shot - 1] === videoOf[shot] && shots.breakIndex[shot - 1] === shots.breakIndex[shot];
  if (!goesOn) breaks.push({ shots: [], points: 0, player: null });
  const run = breaks.at(-1);
  run.shots.push(shot);
  run.points += shots.points[shot];
  run.player ??= shots.player[shot];
  return run;
}

// The share of such pots that the store's players make, or null if it has too few to say.
function chanceOf(shot) {
  const { coefficients, usualDistance, thinnestCut } = season.potModel ?? {};
  if (!coefficients || !shots.attempt[shot]) return null;
  const [distance, cut] = shots.attempt[shot];
  const terms = [1, Math.log(distance / usualDistance), Math.log(Math.cos((Math.min(cut, thinnestCut) * Math.PI) / 180))];
  return 1 / (1 + Math.exp(-terms.reduce((sum, term, place) => sum + term * coefficients[place], 0)));
}

// Details come in batches of shots: from files beside the report, or from the viewer's server.
const source = { batchName: null, fetchBatch: null };
const BATCHES_KEPT = 24;
const batches = new Map();

async function loadDetails(shot) {
  const [video, batch, place] = [videoAt(shot), Math.floor(numberOf(shot) / season.shotsAFile), numberOf(shot) % season.shotsAFile];
  const name = source.batchName(video, batch);
  if (!batches.has(name)) {
    if (batches.size >= BATCHES_KEPT) batches.delete(batches.keys().next().value);
    batches.set(name, source.fetchBatch(video, batch));
  }
  try {
    return (await batches.get(name))[place];
  } catch (error) {
    batches.delete(name);
    throw error;
  }
}
