// The chosen shot on a table from above. The drawing's x is the table's y, and its y is the table's x.
const viewer = (() => {
  const UNSEEN = 2;
  const SHORTEST_S = 1; // a shot that nobody saw may have no length of its own
  const STEP_S = Number(byId("scrub").step);
  const radius = season.table.ballRadius;
  const layer = byId("stage").querySelector("svg").appendChild(svg("g"));
  let current = null;
  let journeys = [];
  let length = 0;
  let now = 0;
  let animation = null;

  function unpack(steps) {
    let [t, x, y] = [0, 0, 0];
    const points = [];
    for (let at = 0; at < steps.length; at += 4) {
      [t, x, y] = [t + steps[at], x + steps[at + 1], y + steps[at + 2]];
      points.push({ t: t / 1000, x, y, link: steps[at + 3] });
    }
    return points;
  }

  function until(points, time) {
    const passed = points.filter((point, place) => place === 0 || point.t <= time);
    const [last, next] = [passed.at(-1), points[passed.length]];
    if (!next || time <= last.t) return passed;
    const along = (time - last.t) / (next.t - last.t);
    return [...passed, { x: last.x + (next.x - last.x) * along, y: last.y + (next.y - last.y) * along, link: next.link }];
  }

  function trace(trails, points) {
    const drawn = trails.map(() => "");
    for (let place = 1; place < points.length; place++) {
      const [from, to] = [points[place - 1], points[place]];
      if (place === 1 || from.link !== to.link) drawn[to.link] += `M${from.y} ${from.x}`;
      drawn[to.link] += `L${to.y} ${to.x}`;
    }
    trails.forEach((trail, link) => trail.setAttribute("d", drawn[link]));
    return trails;
  }

  const trails = (paint, kind) =>
    season.dashes.map((dashes, link) =>
      svg("path", { class: `trail ${kind}`, stroke: paint, "stroke-dasharray": dashes, "data-link": link }));

  const sphere = (colour, x, y) =>
    svg("circle", { class: "sphere", r: radius, cx: y, cy: x, fill: season.paint[colour], "data-colour": colour },
      svg("title", {}, colour));

  function stage(details) {
    journeys = details.moving.map(([number, potted, steps]) => {
      const [colour, points] = [colours[number], unpack(steps)];
      const paint = season.paint[colour];
      const origin = svg("circle", { class: "origin", r: radius - 2, cx: points[0].y, cy: points[0].x, stroke: paint });
      const ahead = trace(trails(paint, "ahead"), points);
      return { points, potted, origin, ahead, behind: trails(paint, "behind"), ball: sphere(colour, 0, 0) };
    });
    const pots = details.events.filter(([, kind]) => kind === "pot" || kind === "in-off");
    layer.replaceChildren(
      ...journeys.flatMap((journey) => [...journey.ahead, ...journey.behind, journey.origin]),
      ...pots.map(([, , colour, , x, y]) =>
        svg("circle", { class: "marker", r: 2.6 * radius, cx: y, cy: x, style: `stroke:${season.paint[colour === "black" ? "white" : colour]}` })),
      ...details.resting.map(([number, x, y]) => sphere(colours[number], x, y)),
      ...journeys.map((journey) => journey.ball),
    );
  }

  function seek(time) {
    now = Math.min(Math.max(time, 0), length);
    const isOver = now === length;
    for (const { points, potted, behind, ball } of journeys) {
      const passed = now === 0 ? points.slice(0, 1) : until(points, isOver ? Infinity : now);
      const here = passed.at(-1);
      trace(behind, passed);
      filled(ball, { cx: here.y, cy: here.x, visibility: potted && here === points.at(-1) && now > 0 ? "hidden" : "visible" }, []);
      ball.classList.toggle("guessed", here.link === UNSEEN && here !== points.at(-1));
    }
    byId("scrub").value = now;
    byId("scrub").setAttribute("aria-valuetext", `${now.toFixed(2)} of ${length.toFixed(1)} seconds`);
    byId("time").value = current === null ? "" : clock(shots.start[current] + now, true);
  }

  function pause() {
    cancelAnimationFrame(animation);
    animation = null;
    byId("play").textContent = "Play";
  }

  function jump(time) {
    pause();
    seek(time);
  }

  function toggle() {
    if (animation !== null || !length) return pause();
    const began = performance.now() - (now < length ? now * 1000 : 0);
    const advance = () => {
      seek((performance.now() - began) / 1000);
      if (now < length) animation = requestAnimationFrame(advance);
      else pause();
    };
    byId("play").textContent = "Pause";
    advance();
  }

  function eventText(kind, colour, target) {
    if (kind === "strike") return "Strike";
    if (kind === "hit") return `Hits ${target ?? "a ball"}`;
    if (kind === "cushion") return target === "black" ? "Black-end cushion" : capital(`${target ?? ""} cushion`.trim());
    return `${kind === "pot" ? `${capital(colour)} potted` : "In-off"}, ${pocketName(target)}`;
  }

  function describe(shot, details) {
    const percent = (time) => `${(100 * time) / length}%`;
    const onCamera = shots.seen[shot] === 0 ? [[0, length]] : details.onCamera;
    byId("coverage").replaceChildren(
      ...onCamera.map(([from, to]) => html("span", { style: `left:${percent(from)};width:${percent(to - from)}` })),
      ...details.events.map(([time]) => html("i", { style: `left:${percent(Math.min(Math.max(time, 0), length))}` })),
    );
    byId("notice").textContent = [
      ["", "Part of this shot was off camera.", "Not shown: known only from the table having changed."][shots.seen[shot]],
      details.atRest ? "" : "The view ended before the balls stopped.",
    ].join(" ").trim();
    byId("facts").replaceChildren(
      fact("Cue-ball speed", metres(shots.speed[shot], 2, " m/s")),
      fact("Cue-ball travel", metres(shots.travel[shot], 2, " m")),
      fact("First hit", details.firstHit ? capital(details.firstHit) : "–"),
      fact("Points", String(shots.points[shot])),
      fact("Video frames", details.frames.join("–")),
    );
    const unexplained = shots.pots[shot].map(([colour, pocket]) => [colours[colour], pockets[pocket]]);
    const chips = details.events.map(([time, kind, colour, target]) => {
      const pot = kind === "pot" || kind === "in-off" ? unexplained.findIndex(([potted]) => potted === colour) : -1;
      if (pot >= 0) unexplained.splice(pot, 1);
      return button(() => jump(time), ballIcon(colour), eventText(kind, colour, target), html("small", {}, `${Math.max(time, 0).toFixed(1)} s`));
    });
    for (const [colour, pocket] of unexplained) {
      chips.push(button(() => jump(length), ballIcon(colour), eventText(colour === "white" ? "in-off" : "pot", colour, pocket)));
    }
    byId("events").replaceChildren(...chips.map((chip) => html("li", {}, chip)));
  }

  function clear(notice) {
    [journeys, length] = [[], 0];
    for (const node of [layer, byId("coverage"), byId("facts"), byId("events")]) node.replaceChildren();
    byId("notice").textContent = notice;
    byId("play").disabled = byId("scrub").disabled = true;
    seek(0);
  }

  function entitle(shot) {
    const video = videos[videoOf[shot]];
    const start = shots.start[shot];
    const time = clock(start, true);
    const link = video.link ? html("a", { href: `${video.link}#t=${Math.max(start - 1, 0).toFixed(1)}`, target: "_blank" }, time) : time;
    const potted = shots.pots[shot].map(([colour]) => (colours[colour] === "white" ? "in-off" : colours[colour]));
    byId("shot-title").textContent = `Shot ${numberOf(shot)} · ${capital(potted.join(", ") || "no pot")}`;
    byId("source").replaceChildren(nameOf(video), " at ", link, ` · frame of play ${shots.frameOfPlay[shot] + 1}`);
  }

  async function show(shot) {
    if (shot === current) return;
    pause();
    current = shot;
    if (shot === null) {
      byId("shot-title").textContent = "No shot to show";
      byId("source").replaceChildren();
      return clear("");
    }
    entitle(shot);
    byId("viewer").setAttribute("aria-busy", "true");
    const details = await loadDetails(shot).catch(() => null);
    if (current === shot || current === null) byId("viewer").setAttribute("aria-busy", "false");
    if (current !== shot) return; // another was chosen meanwhile
    if (!details) return clear(`This shot's tracks could not be loaded. Keep the folder ${season.tracksFolder} beside this page.`);
    byId("scrub").max = (Math.ceil(Math.max(details.length, SHORTEST_S) / STEP_S) * STEP_S).toFixed(2);
    length = Number(byId("scrub").max);
    byId("play").disabled = byId("scrub").disabled = false;
    stage(details);
    describe(shot, details);
    jump(length);
  }

  byId("play").addEventListener("click", toggle);
  byId("scrub").addEventListener("input", (event) => jump(Number(event.target.value)));
  byId("scrub").addEventListener("keydown", (event) => {
    if (event.key !== " ") return;
    event.preventDefault();
    toggle();
  });
  return { show, toggle, step: (steps) => jump(now + steps * STEP_S) };
})();
