// The season as a whole: the overview, the videos, the breaks and the shots to check.
function showOverview() {
  const seconds = videos.reduce((sum, video) => sum + video.seconds, 0);
  const failures = videos.filter((video) => video.error).length;
  const seenWhole = (from, count) => allShots.slice(from, from + count).filter((shot) => shots.seen[shot] === 0).length;
  const whole = seenWhole(0, allShots.length);
  const [unit, unitSeconds] = seconds >= 3600 ? ["h", 3600] : seconds >= 60 ? ["min", 60] : ["s", 1];
  const doubtful = allShots.filter((shot) => shots.warnings[shot]).length;
  byId("overview").append(
    fact("Videos", grouped(videos.length - failures)),
    fact("Footage", `${grouped(Math.round((10 * seconds) / unitSeconds) / 10)} ${unit}`),
    fact("Shots", grouped(allShots.length)),
    fact("Seen whole", html("span", {}, grouped(whole), html("small", {}, share(whole, allShots.length)))),
    fact("To check", doubtful ? html("a", { href: "#checks" }, grouped(doubtful)) : "0"),
    fact("Failures", failures ? html("a", { href: "#videos", class: "bad" }, grouped(failures)) : "0"),
  );
  const explained = ({ scoreChanges, scoreExplained }) =>
    scoreExplained === null ? "–" : `${grouped(Math.round(scoreExplained * scoreChanges))} of ${grouped(scoreChanges)}`;
  const failedFirst = [...videos].sort((a, b) => Boolean(b.error) - Boolean(a.error));
  for (const video of failedFirst) {
    const notes = video.error
      ? [html("small", { class: "bad" }, `Failed: ${video.error}`)]
      : video.warnings.map((warning) => html("small", {}, warning));
    const figures = video.error
      ? ["–", "–", "–", "–"]
      : [clock(video.seconds), grouped(video.shots), share(seenWhole(video.firstShot, video.shots), video.shots), explained(video)];
    byId("video-rows").append(html("tr", {}, html("td", {}, nameOf(video), ...notes), ...figures.map((text) => html("td", {}, text))));
  }
}

// A list that grows a few items at a time, for the video and the player that are chosen.
function makeGrowing(name, items, firstShot, playerOfItem, render, summary) {
  const AT_A_TIME = 7;
  const [list, more] = [byId(`${name}-list`), byId(`more-${name}s`)];
  let listed = [];

  function showMore() {
    const added = listed.slice(list.children.length, list.children.length + AT_A_TIME).map((item) => html("li", {}, render(item)));
    list.append(...added);
    more.hidden = list.children.length === listed.length;
    return added[0];
  }

  more.addEventListener("click", () => showMore().firstChild.focus());
  return (video, player) => {
    listed = items.filter((item) => (video === null || videoOf[firstShot(item)] === video) && (player === null || playerOfItem(item) === player));
    byId(`${name}-count`).textContent = summary(listed.length);
    list.replaceChildren();
    showMore();
  };
}

const whereabouts = (shot, player) => html(
  "small", {}, ...(player ? [html("bdi", { class: "strong" }, player.name), " · "] : []),
  nameOf(videos[videoOf[shot]]), ` at ${clock(shots.start[shot])} · frame ${shots.frameOfPlay[shot] + 1}`,
);

function makeBreaks(onChoose) {
  const render = ({ first, last, points, player }) => button(
    () => onChoose(first),
    html("b", {}, String(points)),
    html("span", { class: "balls" }, ...shots.pots.slice(first, last + 1).flat().map(([colour]) => ballIcon(colours[colour]))),
    whereabouts(first, players[player]),
  );
  return makeGrowing("break", breaks, (run) => run.first, (run) => run.player, render, (count) => counted(count, "break"));
}

function makeDoubtful(onChoose) {
  const render = (shot) => button(
    () => onChoose(shot),
    ...shots.warnings[shot].map((warning) => html("span", {}, `Shot ${numberOf(shot)}: ${warning}`)),
    whereabouts(shot, playerOf(shot)),
  );
  const summary = (count) => (count ? `${counted(count, "shot")} whose story does not add up` : "No shot was flagged");
  return makeGrowing("check", allShots.filter((shot) => shots.warnings[shot]), (shot) => shot, (shot) => shots.player[shot], render, summary);
}
