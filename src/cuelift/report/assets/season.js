// The season's data, and the means to show it. A shot is its row number in `shots`.
// Text reaches the page only as text nodes, so the name of a file or a player is never markup.
const season = JSON.parse(document.getElementById("season").textContent);
const { videos, colours, pockets } = season;
const SEEN = ["Whole", "Part", "None"];

// Broadcasters differ in capitals and spacing, so those do not tell players apart.
const playerKey = (name) => name.trim().replace(/\s+/g, " ").toUpperCase();
const playerAddress = (player) => `#${new URLSearchParams({ player: player.name })}`;
const players = [];
function playerNumber(name) {
  const key = playerKey(name);
  const known = players.findIndex((player) => player.key === key);
  return known >= 0 ? known : players.push({ key, name, shots: [], breaks: [] }) - 1;
}

const COLUMN_NAMES = Object.keys(videos.find((video) => video.shots)?.columns ?? { player: [] });
const shots = Object.fromEntries(COLUMN_NAMES.map((name) => [name, []]));
const videoOf = [];
const breaks = [];
for (const [number, video] of videos.entries()) {
  video.firstShot = videoOf.length;
  if (!video.shots) continue;
  const numbers = video.players.map(playerNumber);
  video.columns.player = video.columns.player.map((player) => numbers[player] ?? null);
  for (const name of COLUMN_NAMES) for (const value of video.columns[name]) shots[name].push(value);
  for (let shot = 0; shot < video.shots; shot++) videoOf.push(number);
  for (const [first, last, points, player] of video.breaks) {
    breaks.push({ first: video.firstShot + first, last: video.firstShot + last, points, player: numbers[player] ?? null });
  }
}
breaks.sort((a, b) => b.points - a.points);
for (const run of breaks) players[run.player]?.breaks.push(run);
shots.player.forEach((player, shot) => players[player]?.shots.push(shot));
const allShots = videoOf.map((_, shot) => shot);
const numberOf = (shot) => shot - videos[videoOf[shot]].firstShot;

const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function button(onPress, ...children) {
  const node = html("button", { type: "button" }, ...children);
  node.addEventListener("click", onPress);
  return node;
}

const ballIcon = (colour) =>
  html("span", { class: "ball", role: "img", "aria-label": colour, title: colour, style: `--paint:${season.paint[colour]}` });
const fact = (name, value) => html("div", {}, html("dt", {}, name), html("dd", {}, value));
const nameOf = (video) => html("bdi", { title: video.name }, video.name);

const grouped = (number) => number.toLocaleString("en");
const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;
const capital = (text) => text[0].toUpperCase() + text.slice(1);
const metres = (mm, digits, unit = "") => (mm === null ? "–" : (mm / 1000).toFixed(digits) + unit);
const share = (part, whole) => (whole ? `${Math.floor((100 * part) / whole)}%` : "–");
const pocketName = (pocket) => (pocket === null ? "off camera" : pocket.replace("-", " "));
const foulName = (kind) => (kind === "in-off" ? kind : kind.replaceAll("-", " "));
const strokeWords = (shot) => [season.heights[shots.height[shot]], season.sides[shots.side[shot]]].filter(Boolean);
const playerOf = (shot) => players[shots.player[shot]];

function shotTitle(shot) {
  const facts = shots.pots[shot].map(([colour]) => (colours[colour] === "white" ? "in-off" : colours[colour]));
  if (!shots.potsKnown[shot]) facts.push(facts.length ? "perhaps more" : "pots not known");
  return `Shot ${numberOf(shot)} · ${capital(facts.join(", ") || "no pot")}${shots.foul[shot] ? " · Foul" : ""}`;
}

function clock(seconds, withTenths = false) {
  const tenths = Math.max(Math.floor(seconds * 10 + 1e-6), 0);
  const [hours, minutes, rest] = [tenths / 36000, (tenths / 600) % 60, (tenths / 10) % 60].map(Math.floor);
  const padded = (number) => String(number).padStart(2, "0");
  return `${hours ? `${hours}:${padded(minutes)}` : minutes}:${padded(rest)}${withTenths ? `.${tenths % 10}` : ""}`;
}

// Tracks come as scripts, the only thing that a page opened from disk may load.
const FILES_KEPT = 8;
const trackFiles = new Map();
const awaited = new Map();

function receiveTracks(name, details) {
  awaited.get(name)?.(details);
}

function fetchTracks(name) {
  return new Promise((resolve, reject) => {
    const script = html("script", { src: `${season.tracksFolder}/${name}.js` });
    awaited.set(name, resolve);
    script.onload = script.onerror = () => {
      script.remove();
      reject(new Error(name)); // without effect if the script has delivered
    };
    document.head.append(script);
  });
}

async function loadDetails(shot) {
  const name = videos[videoOf[shot]].files[Math.floor(numberOf(shot) / season.shotsAFile)];
  if (!trackFiles.has(name)) {
    if (trackFiles.size >= FILES_KEPT) trackFiles.delete(trackFiles.keys().next().value);
    trackFiles.set(name, fetchTracks(name));
  }
  try {
    return (await trackFiles.get(name))[numberOf(shot) % season.shotsAFile];
  } catch (error) {
    trackFiles.delete(name);
    throw error;
  }
}
