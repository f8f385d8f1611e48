// The season as a whole: the overview, the videos, the breaks and the heat map.
function showOverview() {
  const seconds = videos.reduce((sum, video) => sum + video.seconds, 0);
  const failures = videos.filter((video) => video.error).length;
  const seenWhole = (from, count) => allShots.slice(from, from + count).filter((shot) => shots.seen[shot] === 0).length;
  const whole = seenWhole(0, allShots.length);
  const [unit, unitSeconds] = seconds >= 3600 ? ["h", 3600] : seconds >= 60 ? ["min", 60] : ["s", 1];
  byId("overview").append(
    fact("Videos", grouped(videos.length - failures)),
    fact("Footage", `${grouped(Math.round((10 * seconds) / unitSeconds) / 10)} ${unit}`),
    fact("Shots", grouped(allShots.length)),
    fact("Seen whole", html("span", {}, grouped(whole), html("small", {}, share(whole, allShots.length)))),
    fact("Failures", failures ? html("a", { href: "#videos", class: "bad" }, grouped(failures)) : "0"),
  );
  const failedFirst = [...videos].sort((a, b) => Boolean(b.error) - Boolean(a.error));
  for (const video of failedFirst) {
    const notes = video.error
      ? [html("small", { class: "bad" }, `Failed: ${video.error}`)]
      : video.warnings.map((warning) => html("small", {}, warning));
    const figures = video.error
      ? ["–", "–", "–"]
      : [clock(video.seconds), grouped(video.shots), share(seenWhole(video.firstShot, video.shots), video.shots)];
    byId("video-rows").append(html("tr", {}, html("td", {}, nameOf(video), ...notes), ...figures.map((text) => html("td", {}, text))));
  }
}

function makeBreaks(onChoose) {
  const AT_A_TIME = 7;
  const found = new Map();
  for (const shot of allShots.filter((shot) => shots.break[shot] !== null)) {
    const key = `${videoOf[shot]} ${shots.break[shot]}`;
    if (!found.has(key)) found.set(key, { first: shot, points: 0, pots: [] });
    found.get(key).points += shots.points[shot];
    found.get(key).pots.push(...shots.pots[shot]);
  }
  const highestFirst = [...found.values()].sort((a, b) => b.points - a.points);
  const list = byId("break-list");
  let listed = [];

  function showMore() {
    const items = listed.slice(list.children.length, list.children.length + AT_A_TIME).map(({ first, points, pots }) =>
      html("li", {}, button(
        () => onChoose(first),
        html("b", {}, String(points)),
        html("span", { class: "balls" }, ...pots.map(([colour]) => ballIcon(colours[colour]))),
        html("small", {}, nameOf(videos[videoOf[first]]), ` at ${clock(shots.start[first])} · frame of play ${shots.frameOfPlay[first] + 1}`),
      )));
    list.append(...items);
    byId("more-breaks").hidden = list.children.length === listed.length;
    return items[0];
  }

  byId("more-breaks").addEventListener("click", () => showMore().firstChild.focus());
  return (video) => {
    listed = highestFirst.filter(({ first }) => video === null || videoOf[first] === video);
    byId("break-count").textContent = `${counted(listed.length, "break")}, by points potted`;
    list.replaceChildren();
    showMore();
  };
}

function makeHeatMap() {
  const CELL_MM = 20;
  const SPREAD_CELLS = 2.6; // about a ball's width
  const RAMP = [[110, 30, 110, 0], [170, 45, 105, 170], [232, 90, 60, 225], [250, 170, 50, 245], [255, 246, 180, 255]];
  const { width, length } = season.table;
  const [columns, rows] = [Math.round(length / CELL_MM), Math.round(width / CELL_MM)];
  const canvas = html("canvas", { width: columns, height: rows });
  const image = svg("image", { x: -length / 2, y: -width / 2, width: length, height: width, preserveAspectRatio: "none" });
  byId("heat-table").querySelector("svg").append(image);
  const stops = RAMP.map(([red, green, blue, alpha]) => `rgb(${red} ${green} ${blue} / ${alpha / 255})`);
  byId("scale").querySelector("i").style.background = `linear-gradient(90deg, ${stops.join(",")})`;
  const reach = Math.ceil(3 * SPREAD_CELLS);
  const bell = Array.from({ length: reach + 1 }, (_, cells) => Math.exp(-0.5 * (cells / SPREAD_CELLS) ** 2));
  let listed = [];

  // Smooths along one axis. What would spill over a cushion is folded back, so that the edges are not dimmed.
  function smoothed(counts, stride, size) {
    return counts.map((_, cell) => {
      const place = Math.floor(cell / stride) % size;
      let sum = 0;
      for (let other = place - reach; other <= place + reach; other++) {
        const folded = other < 0 ? -other - 1 : other >= size ? 2 * size - other - 1 : other;
        sum += bell[Math.abs(other - place)] * counts[cell + (folded - place) * stride];
      }
      return sum;
    });
  }

  function draw() {
    const column = shots[byId("moment").value];
    const places = listed.map((shot) => column[shot]).filter(Boolean);
    const counts = new Float32Array(columns * rows);
    const cell = (mm, span, cells) => Math.min(Math.max(Math.floor((mm / span + 0.5) * cells), 0), cells - 1);
    for (const [x, y] of places) counts[cell(x, width, rows) * columns + cell(y, length, columns)]++;
    const density = smoothed(smoothed(counts, 1, columns), columns, rows);
    const peak = density.reduce((a, b) => Math.max(a, b), 1e-9);
    const pixels = new ImageData(columns, rows);
    density.forEach((value, at) => {
      const level = (value / peak) * (RAMP.length - 1);
      const below = Math.min(Math.floor(level), RAMP.length - 2);
      pixels.data.set(RAMP[below].map((from, channel) => from + (RAMP[below + 1][channel] - from) * (level - below)), 4 * at);
    });
    canvas.getContext("2d").putImageData(pixels, 0, 0);
    image.setAttribute("href", canvas.toDataURL());
    byId("heat-count").textContent = `${counted(places.length, "shot")}, as filtered in the list`;
  }

  byId("moment").addEventListener("change", draw);
  return (shown) => {
    listed = shown;
    draw();
  };
}
