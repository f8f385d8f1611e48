// Figures and shots in words.
const grouped = (number) => number.toLocaleString("en");
const counted = (number, noun, plural = `${noun}s`) => `${grouped(number)} ${number === 1 ? noun : plural}`;
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const metres = (mm, digits, unit = "") => (mm === null ? "–" : (mm / 1000).toFixed(digits) + unit);
const percent = (share) => `${Math.round(100 * share)}%`;
const inWords = (items) => new Intl.ListFormat("en-GB").format(items);
const pocketName = (pocket) => season.pocketWords[pocket] ?? "pocket not seen";
const foulName = (kind) => season.foulWords[kind] ?? kind;
const strokeWords = (shot) => [season.heights[shots.height[shot]], season.sides[shots.side[shot]]].filter(Boolean);
const nameOf = (video) => html("bdi", { title: video.name }, video.name);
const ballIcon = (colour) =>
  html("span", { class: "ball", role: "img", "aria-label": colour, title: colour, style: `--paint:${season.paint[colour]}` });

function clock(seconds, withTenths = false) {
  const tenths = Math.max(Math.floor(seconds * 10 + 1e-6), 0);
  const [hours, minutes, rest] = [tenths / 36000, (tenths / 600) % 60, (tenths / 10) % 60].map(Math.floor);
  const padded = (number) => String(number).padStart(2, "0");
  return `${hours ? `${hours}:${padded(minutes)}` : minutes}:${padded(rest)}${withTenths ? `.${tenths % 10}` : ""}`;
}

// What came of a shot, such as "Long red missed".
function outcomeOf(shot) {
  const potted = shots.pots[shot].map(([colour]) => colours[colour]);
  const balls = [...new Set(potted)].filter((colour) => colour !== "white").map((colour) => {
    const count = potted.filter((other) => other === colour).length;
    return count > 1 ? counted(count, colour) : colour;
  });
  const long = isLong(shot) && balls.length < 2 ? "long " : "";
  const facts = balls.length ? [`${long}${inWords(balls)} potted`] : [];
  if (!balls.length && shots.attempt[shot]) facts.push(`${long}${colours[shots.attempt[shot][BALL]]} missed`);
  if (!shots.potsKnown[shot]) facts.push(potted.length ? "perhaps more" : "pots not known");
  if (potted.includes("white")) facts.push("in-off");
  else if (shots.foul[shot]) facts.push("foul");
  return capital(facts.join(", ") || (isSafety(shot) ? "safety" : "no pot"));
}
