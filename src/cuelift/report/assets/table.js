// A shot on a table from above. The drawing's x is the table's y, and its y is the table's x.
const UNSEEN = 2; // the link of a step that no camera showed

// A ball's way, from the bytes that playback.py packs.
function unpackWay([colour, potted, packed]) {
  const bytes = new DataView(Uint8Array.from(atob(packed), (char) => char.charCodeAt(0)).buffer);
  const points = [];
  for (let at = 0; at < bytes.byteLength; at += 8) {
    const moment = bytes.getInt32(at, true);
    points.push({ t: (moment >> 2) / 1000, link: moment & 3, x: bytes.getInt16(at + 4, true), y: bytes.getInt16(at + 6, true) });
  }
  return { colour: colours[colour], potted, points };
}

// The points up to this time, ending where the ball then is.
function pointsUntil(points, time) {
  const passed = points.filter((point, place) => place === 0 || point.t <= time);
  const [last, next] = [passed.at(-1), points[passed.length]];
  if (!next || time <= last.t) return passed;
  const along = (time - last.t) / (next.t - last.t);
  return [...passed, { x: last.x + (next.x - last.x) * along, y: last.y + (next.y - last.y) * along, link: next.link }];
}

// An empty table. Its markup is our own, and holds nothing of the user's.
function emptyTable(table) {
  const drawing = new DOMParser().parseFromString(table.svg, "image/svg+xml").documentElement;
  const [left, top, width, height] = drawing.getAttribute("viewBox").split(" ");
  const layer = svg("g");
  const turned = svg("g", {}, ...drawing.children, layer);
  drawing.append(turned);
  // Upright, it is as the main camera sees it.
  const orient = (upright, mirrored = false) => {
    drawing.setAttribute("viewBox", (upright ? [top, left, height, width] : [left, top, width, height]).join(" "));
    turned.setAttribute("transform", `rotate(${upright ? -90 : 0}) scale(1 ${mirrored ? -1 : 1})`);
  };
  return { drawing, layer, orient };
}

function eventText(kind, colour, target) {
  if (kind === "strike") return "Strike";
  if (kind === "hit") return `Hits ${target ?? "a ball"}`;
  if (kind === "cushion") return target === "black" ? "Black-end cushion" : capital(`${target ?? ""} cushion`.trim());
  return `${kind === "pot" ? `${capital(colour)} potted` : "In-off"}, ${pocketName(target)}`;
}

// Draws a shot into a table's layer, and gives the function that moves it to a time.
function drawShot(layer, details, radius) {
  const trails = (paint, kind) => season.dashes.map((dashes, link) =>
    svg("path", { class: `trail ${kind}`, stroke: paint, "stroke-dasharray": dashes, "data-link": link }));
  const sphere = (colour, x, y) =>
    svg("circle", { class: "sphere", r: radius, cx: y, cy: x, fill: season.paint[colour], "data-colour": colour }, svg("title", {}, colour));

  function trace(paths, points) {
    const drawn = paths.map(() => "");
    for (let place = 1; place < points.length; place++) {
      const [from, to] = [points[place - 1], points[place]];
      if (place === 1 || from.link !== to.link) drawn[to.link] += `M${from.y} ${from.x}`;
      drawn[to.link] += `L${to.y} ${to.x}`;
    }
    paths.forEach((path, link) => path.setAttribute("d", drawn[link]));
    return paths;
  }

  // The cue ball leaves its outline where it meets a ball. Any other contact is a small mark.
  function contact([, kind, colour, target, x, y]) {
    const size = kind === "hit" && colour === "white" ? radius : 0.45 * radius;
    const half = 1.4 * size;
    const shape = kind === "hit"
      ? svg("circle", { cx: y, cy: x, r: size })
      : svg("path", { d: `M${y - half} ${x}l${half} ${half}l${half} ${-half}l${-half} ${-half}z` });
    return filled(shape, { class: `contact ${kind}`, fill: season.paint[colour] }, [svg("title", {}, eventText(kind, colour, target))]);
  }

  // An error bar along each axis on which the place is unsure. Those of a ball start at its edge.
  const errorBars = (beyond) => ([x, y, acrossMm, alongMm]) => {
    const [across, along, cap] = [acrossMm + beyond, alongMm + beyond, 0.35 * radius];
    const bars = [
      alongMm < radius / 2 ? "" : `M${y - along} ${x - cap}v${2 * cap}m0 ${-cap}h${2 * along}m0 ${-cap}v${2 * cap}`,
      acrossMm < radius / 2 ? "" : `M${y - cap} ${x - across}h${2 * cap}m${-cap} 0v${2 * across}m${-cap} 0h${2 * cap}`,
    ];
    return svg("path", { d: bars.join("") });
  };

  const ways = details.moving.map(unpackWay).map(({ colour, potted, points }) => {
    const paint = season.paint[colour];
    const origin = svg("circle", { class: "origin", r: radius - 2, cx: points[0].y, cy: points[0].x, stroke: paint });
    return { points, potted, origin, ahead: trace(trails(paint, "ahead"), points), behind: trails(paint, "behind"), ball: sphere(colour, 0, 0) };
  });
  const eventsOf = (...kinds) => details.events.filter(([, kind]) => kinds.includes(kind));
  layer.replaceChildren(
    svg("g", { class: "doubts" }, ...details.ballDoubts.map(errorBars(radius)), ...details.pathDoubts.map(errorBars(0))),
    ...ways.flatMap((way) => [...way.ahead, ...way.behind, way.origin]),
    ...eventsOf("hit", "cushion").map(contact),
    ...eventsOf("pot", "in-off").map(([, , colour, , x, y]) =>
      svg("circle", { class: "marker", r: 2.6 * radius, cx: y, cy: x, stroke: season.paint[colour === "black" ? "white" : colour] })),
    ...details.resting.map(([colour, x, y]) => sphere(colours[colour], x, y)),
    ...ways.map((way) => way.ball),
  );
  return (time) => {
    for (const { points, potted, behind, ball } of ways) {
      const passed = time <= 0 ? points.slice(0, 1) : pointsUntil(points, time);
      const [here, hasArrived] = [passed.at(-1), time > 0 && passed.at(-1) === points.at(-1)];
      trace(behind, passed);
      filled(ball, { cx: here.y, cy: here.x, visibility: potted && hasArrived ? "hidden" : "visible" });
      ball.classList.toggle("guessed", passed.length > 1 && here.link === UNSEEN && !hasArrived);
    }
  };
}
