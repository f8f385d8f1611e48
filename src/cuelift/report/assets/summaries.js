// The season as a whole: its totals, its videos and its corrections.
const seasonPage = (() => {
  const hooks = { show, correctionButtons: () => [] };
  const flooredShare = (part, whole) => (whole ? `${Math.floor((100 * part) / whole)}%` : "–");
  const seenWhole = (some) => some.filter((shot) => shots.seen[shot] === WHOLE).length;
  const link = (values, ...children) => html("a", { href: address.of(values) }, ...children);

  function showOverview() {
    const seconds = sumOf(videos.map((video) => video.seconds));
    const [failures, whole] = [videos.filter((video) => video.error).length, seenWhole(allShots)];
    const [unit, unitSeconds] = seconds >= 3600 ? ["h", 3600] : seconds >= 60 ? ["min", 60] : ["s", 1];
    byId("overview").replaceChildren(
      fact("Videos", grouped(videos.length - failures)),
      fact("Footage", `${grouped(Math.round((10 * seconds) / unitSeconds) / 10)} ${unit}`),
      fact("Shots", link({}, grouped(allShots.length))),
      fact("Seen whole", link({ seen: "whole" }, flooredShare(whole, allShots.length))),
      fact("To check", link({ kind: TO_CHECK.key }, grouped(allShots.filter(needsCheck).length))),
      fact("Failures", html("span", { class: failures ? "bad" : "" }, grouped(failures))),
    );
  }

  function videoRow(video) {
    if (video.error) return [[nameOf(video), html("small", { class: "bad" }, `Failed: ${video.error}`)], ["–"], ["–"], ["–"], ["–"]];
    const notes = [video.about.map(([, value]) => value).join(" · "), ...(video.warnings ?? [])].filter(Boolean);
    const { scoreChanges, scoreExplained = null } = video;
    return [
      [nameOf(video), ...notes.map((note) => html("small", {}, note))],
      [clock(video.seconds)],
      [link({ video: video.id }, grouped(video.shots))],
      [link({ video: video.id, seen: "whole" }, flooredShare(seenWhole(shotsOf(video)), video.shots))],
      [scoreExplained === null ? "–" : `${grouped(Math.round(scoreExplained * scoreChanges))} of ${grouped(scoreChanges)}`],
    ];
  }

  function showCorrections() {
    const misfitsFirst = [...season.corrections].reverse().sort((a, b) => Boolean(b.misfit) - Boolean(a.misfit));
    byId("corrections").hidden = !misfitsFirst.length;
    byId("correction-count").textContent = `${grouped(misfitsFirst.length)}, latest first`;
    byId("correction-list").replaceChildren(...misfitsFirst.map((correction) => html(
      "li", {}, html("div", {}, html("bdi", {}, correction.text), html("small", { class: "bad" }, correction.misfit ? `Not applied: ${correction.misfit}` : "")),
      ...hooks.correctionButtons(correction),
    )));
  }

  function show() {
    showOverview();
    const failedFirst = [...videos].sort((a, b) => Boolean(b.error) - Boolean(a.error));
    byId("video-rows").replaceChildren(...failedFirst.map((video) => html("tr", {}, ...videoRow(video).map((cell) => html("td", {}, ...cell)))));
    showCorrections();
  }

  return hooks;
})();
