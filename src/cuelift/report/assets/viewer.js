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

  // The cue ball leaves its outline where it meets a ball. Any other contact is a small mark.
  function contact([, kind, colour, target, x, y]) {
    const size = kind === "hit" && colour === "white" ? radius : 0.45 * radius;
    const shape = kind === "hit"
      ? svg("circle", { cx: y, cy: x, r: size })
      : svg("path", { d: `M${y} ${x}m${-1.4 * size} 0l${1.4 * size} ${1.4 * size}l${1.4 * size} ${-1.4 * size}l${-1.4 * size} ${-1.4 * size}z` });
    return filled(shape, { class: `contact ${kind}`, fill: season.paint[colour] }, [svg("title", {}, eventText(kind, colour, target))]);
  }

  function stage(details) {
    journeys = details.moving.map(([number, potted, steps]) => {
      const [colour, points] = [colours[number], unpack(steps)];
      const paint = season.paint[colour];
      const origin = svg("circle", { class: "origin", r: radius - 2, cx: points[0].y, cy: points[0].x, stroke: paint });
      const ahead = trace(trails(paint, "ahead"), points);
      return { points, potted, origin, ahead, behind: trails(paint, "behind"), ball: sphere(colour, 0, 0) };
    });
    const pots = details.events.filter(([, kind]) => kind === "pot" || kind === "in-off");
    const contacts = details.events.filter(([, kind]) => kind === "hit" || kind === "cushion");
    layer.replaceChildren(
      svg("g", { class: "doubts" }, ...details.doubts.map(([x, y, alongX, alongY]) => svg("ellipse", { cx: y, cy: x, rx: alongY, ry: alongX }))),
      ...journeys.flatMap((journey) => [...journey.ahead, ...journey.behind, journey.origin]),
      ...contacts.map(contact),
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
    const onCamera = [...(shots.seen[shot] === 0 ? [[0, length, true]] : []), ...details.onCamera];
    byId("coverage").replaceChildren(
      ...onCamera.map(([from, to, whole]) => html("span", { class: whole ? "" : "partial", style: `left:${percent(from)};width:${percent(to - from)}` })),
      ...details.events.map(([time]) => html("i", { style: `left:${percent(Math.min(Math.max(time, 0), length))}` })),
    );
    byId("notice").textContent = [
      ["", "Part of this shot was off camera.", "Not shown: known only from the table having changed."][shots.seen[shot]],
      details.atRest ? "" : "The view ended before the balls stopped.",
      shots.potsKnown[shot] ? "" : "A ball may have been potted unseen.",
    ].filter(Boolean).join(" ");
    byId("warnings").replaceChildren(...(shots.warnings[shot] ?? []).map((warning) => html("li", {}, warning)));
    showStroke(shot, details.stroke);
    const [foul, penalty] = shots.foul[shot] ?? [];
    const cameras = new Set(details.onCamera.map(([, , whole, moving]) => `${whole ? "whole" : "part"}${moving ? ", moving" : ""}`));
    byId("facts").replaceChildren(
      fact("Ball on", details.ballOn ? html("span", { class: "balls" }, ...details.ballOn.map(ballIcon)) : "–"),
      fact("Cue-ball travel", metres(shots.travel[shot], 2, " m")),
      fact("First hit", details.firstHit ? capital(details.firstHit) : "–"),
      foul
        ? fact("Foul", html("span", { class: "bad" }, capital(foulName(foul)), penalty === null ? "" : `, ${penalty} away`))
        : fact("Points", shots.potsKnown[shot] || shots.points[shot] ? String(shots.points[shot]) : "–"),
      fact("Table in view", capital([...cameras].join("; ") || "–")),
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
    for (const node of [layer, byId("coverage"), byId("stroke"), byId("warnings"), byId("facts"), byId("events")]) node.replaceChildren();
    byId("notice").textContent = notice;
    byId("play").disabled = byId("scrub").disabled = true;
    seek(0);
  }

  function entitle(shot) {
    const video = videos[videoOf[shot]];
    const start = shots.start[shot];
    const time = clock(start, true);
    const link = video.link ? html("a", { href: `${video.link}#t=${Math.max(start - 1, 0).toFixed(1)}`, target: "_blank" }, time) : time;
    const player = playerOf(shot) ? [html("a", { href: playerAddress(playerOf(shot)) }, html("bdi", {}, playerOf(shot).name)), " · "] : [];
    const score = shots.score[shot] ? `, ${shots.score[shot].join("–")}` : "";
    byId("shot-title").textContent = shotTitle(shot);
    byId("source").replaceChildren(...player, nameOf(video), " at ", link, ` · frame ${shots.frameOfPlay[shot] + 1}${score}`);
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
