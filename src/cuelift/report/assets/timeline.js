// The chosen shot's frame of play: the score as each shot is played, and a button for each shot.
(() => {
  const onChoose = (shot) => list.choose(shot, true);
  const [chart, strip] = [byId("score-chart"), byId("score-shots")];
  const TICKS = [5, 10, 20, 25, 50, 100];
  let drawn = null;

  function frameOf(shot) {
    let [first, last] = [shot, shot];
    while (inSameFrame(shot, first - 1)) first--;
    while (inSameFrame(shot, last + 1)) last++;
    return allShots.slice(first, last + 1);
  }

  // A score that was not read leaves a gap. A score changes between two shots, so each step is drawn there.
  function steps(scores, top) {
    let path = "";
    scores.forEach((score, place) => {
      if (score === null) return;
      const height = 100 - (100 * score) / top;
      path += `${place && scores[place - 1] !== null ? "L" : "M"}${place} ${height}H${place + 1}`;
    });
    return path;
  }

  function lines(played, frame) {
    const scores = [...played.map((shot) => shots.score[shot]), frame?.points ?? null];
    if (scores.some(Boolean)) {
      const names = frame?.players ?? ["Left on the score bar", "Right on the score bar"];
      return names.map((name, side) => ({ name, kind: `side-${side}`, scores: scores.map((score) => score && score[side]) }));
    }
    let total = 0;
    const scored = [0, ...played.map((shot) => (total += shots.points[shot]))];
    return [{ name: "Points potted by both players; no score bar was read", kind: "side-none", scores: scored }];
  }

  function marker(shot, frame) {
    const side = frame?.players?.findIndex((name) => playerKey(name) === players[shots.player[shot]]?.key) ?? -1;
    const [pot] = shots.pots[shot];
    const sign = shots.foul[shot] ? html("b", { class: "bad" }, "F") : pot ? ballIcon(colours[pot[0]]) : shots.potsKnown[shot] ? "·" : "?";
    const score = shots.score[shot] ? `, at ${shots.score[shot].join("–")}` : "";
    const label = `${outcomeOf(shot)}${score}`;
    return filled(button(() => onChoose(shot), sign), { class: `side-${side < 0 ? "none" : side}`, title: label, "aria-label": label, "data-shot": shot }, []);
  }

  function draw(played) {
    const frame = frameAt(played[0]);
    const shown = lines(played, frame);
    const highest = shown.flatMap((line) => line.scores).reduce((a, b) => Math.max(a, b), 1);
    const tick = TICKS.find((size) => highest <= 4 * size) ?? Math.ceil(highest / 400) * 100;
    const top = Math.ceil(highest / tick) * tick;
    const levels = Array.from({ length: top / tick + 1 }, (_, level) => level * tick);
    chart.setAttribute("viewBox", `0 0 ${played.length + 1} 100`);
    chart.replaceChildren(
      ...levels.map((level) => svg("path", { class: "level", d: `M0 ${100 - (100 * level) / top}H${played.length + 1}` })),
      ...shown.map((line) => svg("path", { class: `score ${line.kind}`, d: steps(line.scores, top) })),
    );
    byId("score-axis").replaceChildren(...levels.reverse().map((level) => html("small", {}, String(level))));
    byId("score-plot").style.setProperty("--columns", played.length + 1);
    strip.replaceChildren(...played.map((shot) => marker(shot, frame)));
    byId("frame-title").textContent = `Frame ${frameNumber(played[0])}`;
    byId("score-key").replaceChildren(...shown.map(({ name, kind, scores }) => html(
      "li", { class: kind }, html("bdi", {}, name), html("b", {}, String(scores.findLast((score) => score !== null))),
      ...(name === frame?.winner ? [html("small", {}, "won")] : []),
    )));
    const neighbour = (id, shot) => {
      byId(id).disabled = videoOf[shot] !== videoOf[played[0]];
      byId(id).onclick = () => onChoose(frameOf(shot)[0]);
    };
    neighbour("previous-frame", played[0] - 1);
    neighbour("next-frame", played.at(-1) + 1);
  }

  on("season", () => (drawn = null));
  on("chosen", (shot) => {
    byId("frame").hidden = shot === null;
    if (shot === null) return;
    const played = frameOf(shot);
    if (drawn !== played[0]) draw(played);
    drawn = played[0];
    played.forEach((other, place) => strip.children[place].setAttribute("aria-current", other === shot));
    const [scroller, chosen] = [byId("score-scroller"), strip.children[shot - played[0]]];
    scroller.scrollLeft = Math.min(Math.max(scroller.scrollLeft, chosen.offsetLeft + chosen.offsetWidth - scroller.clientWidth), chosen.offsetLeft);
  });
})();
