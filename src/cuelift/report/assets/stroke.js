// The stroke as players think of it: the cue ball from behind, with the mark of the tip.
function showStroke(shot, stroke) {
  const TIP_RADII = 0.19; // a tip of 10 mm
  const UNKNOWN_RADII = 0.45;
  const [right, up] = stroke?.tip ?? [null, null];
  const face = svg("svg", { viewBox: "-1.04 -1.04 2.08 2.08", role: "img", "aria-label": "The cue ball as the player sees it" },
    svg("circle", { class: "face", r: 1 }), svg("path", { class: "guide", d: "M-1 0H1M0 -1V1" }));
  if (right !== null || up !== null) {
    // Where only one spin is known, the mark is a bar across all that it could be.
    const [wide, high] = [right, up].map((known) => (known === null ? UNKNOWN_RADII : 0) + TIP_RADII);
    face.append(svg("rect", {
      class: right === null || up === null ? "tip vague" : "tip",
      x: (right ?? 0) - wide, y: -(up ?? 0) - high, width: 2 * wide, height: 2 * high, rx: TIP_RADII,
    }));
  } else face.classList.add("blank");
  const figure = (name, [value, sd]) =>
    html("small", {}, value === null ? `${name} not known` : `${name} ${value.toFixed(2)}${sd === null ? "" : ` ± ${sd.toFixed(2)}`}`);
  const speedSd = stroke?.speed[1] ? [html("small", {}, ` ± ${metres(Math.max(stroke.speed[1], 10), 2)}`)] : [];
  byId("stroke").replaceChildren(face, html(
    "div", {},
    html("b", { id: "stroke-words" }, capital(strokeWords(shot).join(", ") || (stroke ? "spin not clear" : "stroke not measured"))),
    html("p", { id: "stroke-speed" }, metres(shots.speed[shot], 2, " m/s"), ...speedSd),
    ...(stroke ? [figure("Top spin", stroke.top), figure("Side", stroke.side)] : []),
  ));
}
