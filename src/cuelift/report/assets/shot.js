// The chosen shot: its title, its table, and what was measured of it.
const shotPanel = (() => {
  const SHORTEST_S = 1; // a shot that nobody saw may have no length of its own
  const stage = byId("stage");
  let table = null;
  let moveTo = null;
  let startS = null;
  let latest = null; // the request that is awaited
  let shownReference = null;
  let showing = null;
  let playsAtOnce = false;
  const hooks = {
    // The viewer puts its footage here: a promise of the range to play, the medium, and whether to play at once.
    prepare: async (shot, length) => ({ range: [0, length], medium: null, playsAtOnce: false }),
    lengthOf: (shot) => Math.max(shots.end[shot] - shots.start[shot], SHORTEST_S),
    settled: () => showing,
  };

  function orient() {
    table?.orient(stage.clientHeight > stage.clientWidth);
  }

  function setTable(wanted) {
    if (table?.of.svg === wanted.svg) return;
    table = { ...emptyTable(wanted), of: wanted };
    stage.replaceChildren(table.drawing);
    orient();
  }

  function entitle(shot) {
    const [video, player, time] = [videoAt(shot), playerOf(shot), clock(shots.start[shot], true)];
    const link = video.link ? html("a", { href: `${video.link}#t=${Math.max(shots.start[shot] - 1, 0).toFixed(1)}`, target: "_blank" }, time) : time;
    const by = player ? [html("a", { href: address.of({ page: "players", player: player.name }) }, html("bdi", {}, player.name)), " · "] : [];
    const score = shots.score[shot] ? `, ${shots.score[shot].join("–")}` : "";
    const about = video.about.flatMap(([, value]) => [" · ", html("bdi", {}, value)]);
    byId("shot-title").textContent = outcomeOf(shot);
    byId("source").replaceChildren(...by, nameOf(video), " at ", link, ` · frame ${frameNumber(shot)}${score}`, ...about);
  }

  function showCoverage(shot, details) {
    const at = (time) => `${100 * transport.share(time)}%`;
    const onCamera = [...(shots.seen[shot] === WHOLE ? [[0, details.length, true]] : []), ...details.onCamera];
    const stretch = (kind, from, to) => html("span", { class: kind, style: `left:${at(from)};right:calc(100% - ${at(to)})` });
    byId("coverage").replaceChildren(
      stretch("absent", 0, details.length),
      ...onCamera.map(([from, to, whole]) => stretch(whole ? "whole" : "partial", from, to)),
      ...details.events.map(([time]) => html("i", { style: `left:${at(time)}` })),
    );
  }

  function showDoubts(shot, details) {
    const isDoubtful = (shots.confidence[shot] ?? 1) < SURE;
    byId("notice").textContent = [
      isDoubtful ? `${percent(shots.confidence[shot])} sure.` : "",
      ["", "Part of this shot was off camera.", "No camera measured this shot: it is known from the table having changed."][shots.seen[shot]],
      (details.playbackRate ?? 1) === 1 ? "" : `The video runs at ${details.playbackRate} times real speed; speeds are those on the table.`,
      details.atRest ? "" : "The view ended before the balls stopped.",
      shots.potsKnown[shot] ? "" : "A ball may have been potted unseen.",
    ].filter(Boolean).join(" ");
    byId("warnings").replaceChildren(...(shots.warnings[shot] ?? []).map((warning) => html("li", {}, capital(warning))));
  }

  function showFacts(shot, details) {
    const [foul, penalty] = shots.foul[shot] ?? [];
    const [attempt, chance] = [shots.attempt[shot], chanceOf(shot)];
    const pot = attempt && html("span", {}, `${metres(attempt[DISTANCE], 1, " m")}, cut ${Math.round(attempt[CUT])}°`,
      ...(chance === null ? [] : [html("small", {}, ` usually made ${percent(chance)}`)]));
    byId("facts").replaceChildren(
      fact("Ball on", details.ballOn ? html("span", { class: "balls" }, ...details.ballOn.map(ballIcon)) : "–"),
      fact("First hit", details.firstHit ? capital(details.firstHit) : "–"),
      foul
        ? fact("Foul", html("span", { class: "bad" }, capital(foulName(foul)), penalty === null ? "" : `, ${penalty} away`))
        : fact("Points", shots.potsKnown[shot] || shots.points[shot] ? String(shots.points[shot]) : "–"),
      ...(pot ? [fact("The pot", pot)] : []),
      fact("Cue ball ran", metres(shots.travel[shot], 2, " m")),
      filled(fact("Number", String(numberOf(shot))), { title: `Its number in exports and commands. Video frames ${details.frames.join(" to ")}.` }),
    );
  }

  function showEvents(shot, details) {
    const unexplained = shots.pots[shot].map(([colour, pocket]) => [colours[colour], pockets[pocket]]);
    const chips = details.events.map(([time, kind, colour, target]) => {
      const pot = kind === "pot" || kind === "in-off" ? unexplained.findIndex(([potted]) => potted === colour) : -1;
      if (pot >= 0) unexplained.splice(pot, 1);
      return button(() => transport.jump(time), ballIcon(colour), eventText(kind, colour, target), html("small", {}, `${Math.max(time, 0).toFixed(1)} s`));
    });
    for (const [colour, pocket] of unexplained) {
      chips.push(button(() => transport.jump(details.length), ballIcon(colour), eventText(colour === "white" ? "in-off" : "pot", colour, pocket)));
    }
    byId("events").replaceChildren(...chips.map((chip) => html("li", {}, chip)));
  }

  function clear(notice) {
    moveTo = startS = shownReference = null;
    for (const node of [table.layer, ...["coverage", "stroke", "warnings", "facts", "events"].map(byId)]) node.replaceChildren();
    byId("notice").textContent = notice;
    byId("shot").setAttribute("aria-busy", false);
    transport.load(null);
    announce("shown", null);
  }

  async function show(shot, wanted) {
    setTable(shot === null ? table?.of ?? season.tables[0] : tableOf(shot));
    if (shot === null) {
      latest = null;
      byId("shot-title").textContent = "No shot to show";
      byId("source").replaceChildren();
      return clear("");
    }
    entitle(shot);
    const reference = referenceTo(shot);
    const request = (latest = {});
    const isNew = reference !== shownReference; // else only its facts may have changed, and it plays on
    if (isNew) {
      shownReference = null;
      transport.pause();
    }
    byId("shot").setAttribute("aria-busy", true);
    try {
      const length = hooks.lengthOf(shot);
      const [details, playback] = await Promise.all([loadDetails(shot), isNew ? hooks.prepare(shot, length) : null]);
      if (latest !== request) return; // another was chosen meanwhile
      [startS, shownReference, moveTo] = [shots.start[shot], reference, drawShot(table.layer, details, table.of.ballRadius)];
      announce("shown", shot, details, playback);
      if (playback) {
        playsAtOnce = playback.playsAtOnce;
        transport.load(playback.range, playback.medium, playback.medium ? length : Infinity);
      } else transport.redraw();
      if (wanted && (playsAtOnce || transport.playsAll())) transport.replay();
      for (const part of [showCoverage, showDoubts, showFacts, showEvents]) part(shot, details);
      showStroke(shot, details.stroke);
      byId("shot").setAttribute("aria-busy", false);
    } catch (error) {
      if (latest === request) clear(error.message);
    }
  }

  new ResizeObserver(orient).observe(stage);
  on("chosen", (shot, wanted) => (showing = show(shot, wanted)));
  on("time", (time, isOver) => {
    moveTo?.(isOver ? Infinity : time);
    byId("time").value = startS === null ? "" : clock(startS + time, true);
  });
  return hooks;
})();
