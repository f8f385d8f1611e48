// A page for each player, over the whole store. docs/match.md defines each statistic.
function makePlayers(onSelect) {
  const LONG_POT_MM = 2500;
  const DISTANCES_MM = [0, 1000, 1500, 2000, LONG_POT_MM, 3000];
  const CUTS_DEG = [0, 15, 30, 45, 60];
  const BREAKS = [0, 20, 50, 100];
  const FEW = 20; // a share of fewer shots than this can be out by 20 points
  const [DISTANCE, CUT, POTTED] = [0, 1, 2];
  const percent = (part, whole) => (whole ? `${Math.round((100 * part) / whole)}%` : "–");
  const potted = (tried) => tried.filter((shot) => shots.attempt[shot][POTTED]).length;

  // Each band of a scale, with its label and the items that fall in it.
  function banded(items, edges, measure, label) {
    return edges.map((from, place) => {
      const to = edges[place + 1] ?? Infinity;
      return [label(from, to), items.filter((item) => measure(item) >= from && measure(item) < to)];
    });
  }
  const span = (show, unit) => (from, to) =>
    to === Infinity ? `${show(from)}${unit} or more` : from ? `${show(from)} to ${show(to)}${unit}` : `Under ${show(to)}${unit}`;

  function show(player) {
    const own = player.shots;
    // A row leads to the shots that it counts.
    const bar = (topic, label, part, whole, behind) => {
      const row = button(
        () => onSelect(`${player.name} · ${topic}: ${label.toLowerCase()}`, behind),
        html("span", {}, label), html("span", { class: "meter" }, html("i", { style: `width:${whole ? (100 * part) / whole : 0}%` })),
        html("b", {}, percent(part, whole)), html("small", {}, `${grouped(part)} of ${grouped(whole)}`),
      );
      row.disabled = !behind.length;
      return html("li", { class: whole < FEW ? "few" : "" }, row);
    };
    const card = (id, title, note, rows) =>
      html("section", { id }, html("div", { class: "heading" }, html("div", {}, html("h3", {}, title), html("p", {}, note))), html("ul", { class: "bars" }, ...rows));
    const tile = (name, value, basis) => fact(name, html("span", {}, value, html("small", {}, basis)));

    const tried = own.filter((shot) => shots.attempt[shot]);
    const long = tried.filter((shot) => shots.attempt[shot][DISTANCE] >= LONG_POT_MM);
    const success = (topic, edges, field, label) =>
      banded(tried, edges, (shot) => shots.attempt[shot][field], label).map(([band, some]) => bar(topic, band, potted(some), some.length, some));
    const use = (column, names, among) => names.map((name, value) => {
      const some = among.filter((shot) => column[shot] === value);
      return bar("stroke", capital(name), some.length, among.length, some);
    });
    const withHeight = own.filter((shot) => shots.height[shot] !== null);
    const fouls = own.filter((shot) => shots.foul[shot]);
    const kinds = [...new Set(fouls.map((shot) => shots.foul[shot][0]))].sort();
    const penalties = fouls.map((shot) => shots.foul[shot][1]);
    const conceded = `${penalties.includes(null) ? "at least " : ""}${counted(penalties.reduce((sum, points) => sum + points, 0), "point")}`;
    const shotsOf = (runs) => runs.flatMap((run) => allShots.slice(run.first, run.last + 1));
    const inVideos = new Set(own.map((shot) => videoOf[shot])).size;

    byId("player-name").replaceChildren(html("bdi", {}, player.name));
    byId("player-facts").replaceChildren(
      tile("Shots", grouped(own.length), `in ${counted(inVideos, "video")}`),
      tile("Pot success", percent(potted(tried), tried.length), `of ${counted(tried.length, "attempt")}`),
      tile("Long pots", percent(potted(long), long.length), `of ${counted(long.length, "attempt")}`),
      tile("Highest break", String(player.breaks[0]?.points ?? "–"), `of ${counted(player.breaks.length, "break")}`),
      tile("Fouls", grouped(fouls.length), `in ${counted(own.length, "shot")}`),
    );
    byId("player-cards").replaceChildren(
      card("by-distance", "Pot success by distance", `Cue ball to object ball to pocket. A long pot is ${LONG_POT_MM / 1000} m or more.`,
        success("attempts", DISTANCES_MM, DISTANCE, span((mm) => mm / 1000, " m"))),
      card("by-cut", "Pot success by cut angle", "0° is a straight pot.", success("cuts", CUTS_DEG, CUT, span(String, "°"))),
      card("by-break", "Breaks", `${counted(player.breaks.length, "break")} in ${counted(shotsOf(player.breaks).length, "shot")}, by points.`,
        banded(player.breaks, BREAKS, (run) => run.points, (from, to) => span(String, "")(from, from ? to - 1 : to))
          .map(([band, runs]) => bar("breaks", band, runs.length, player.breaks.length, shotsOf(runs)))),
      card("by-stroke", "Screw, stun and follow", `Of the ${counted(withHeight.length, "shot")} whose path shows which.`,
        use(shots.height, season.heights, withHeight)),
      card("by-foul", "Fouls", fouls.length ? `As a share of all shots. They gave away ${conceded}.` : `None in ${counted(own.length, "shot")}.`,
        kinds.map((kind) => {
          const some = fouls.filter((shot) => shots.foul[shot][0] === kind);
          return bar("fouls", capital(foulName(kind)), some.length, own.length, some);
        })),
    );
    for (const link of byId("player-list").querySelectorAll("a")) link.setAttribute("aria-current", link.hash === playerAddress(player));
  }

  const busiestFirst = [...players].sort((a, b) => b.shots.length - a.shots.length);
  byId("player-list").append(...busiestFirst.map((player) =>
    html("li", {}, html("a", { href: playerAddress(player) }, html("bdi", {}, player.name), html("small", {}, counted(player.shots.length, "shot"))))));
  const unnamed = shots.player.filter((player) => player === null).length;
  byId("unnamed").textContent = unnamed ? `${counted(unnamed, "shot")} with no name read from a score bar` : "";
  byId("player").hidden = !players.length;
  return (name) => players.length && show(players.find((player) => player.key === playerKey(name)) ?? busiestFirst[0]);
}
