// One player's statistics, or two side by side. Every figure is a link to the shots that it counts.
const showPlayers = (() => {
  const signed = (share) => `${Math.round(100 * share) < 0 ? "−" : "+"}${Math.abs(Math.round(100 * share))}`;
  const linkTo = (player, values) => address.of({ player: player.name, ...filters.describedValues(), ...values });
  const successOf = (tried) => shareOf(tried.filter(isMade).length, tried.length);
  const breaksOf = (own) => [...new Set(own.map((shot) => breakOf[shot]))].filter(Boolean);
  const figure = (href, value, note, isFew = false) =>
    html("a", { href, class: isFew ? "few" : "" }, html("b", {}, value), html("small", {}, note));

  function estimated(href, estimate, show, ...nouns) {
    if (!estimate) return html("span", { class: "few" }, html("b", {}, "–"), html("small", {}, "too few shots"));
    const [basis, isFew] = [counted(estimate.count, ...nouns), estimate.count < FEW];
    return figure(href, show(estimate.value), `(${show(estimate.low)} to ${show(estimate.high)}) ${isFew ? `too few: ${basis}` : `of ${basis}`}`, isFew);
  }

  const SAFETY_NOUNS = ["safety", "safeties"];
  // Each: its name, its meaning, and its cell for a player's shots.
  const HEADLINES = [
    ["Shots", "", (player, own) => figure(linkTo(player, {}), grouped(own.length), `in ${counted(new Set(own.map(videoAt)).size, "video")}`)],
    ["Pot success", "", (player, own) => estimated(linkTo(player, { kind: ATTEMPTS.key }), successOf(own.filter(ATTEMPTS.test)), percent, "attempt")],
    ["Against the field", "Pots in every 100, beyond what all the players here make of the same pots",
      (player, own) => estimated(linkTo(player, { kind: ATTEMPTS.key }), gainOverField(own.filter(ATTEMPTS.test)), signed, "attempt")],
    ["Long pots", `${LONG_POT_MM / 1000} m or more`,
      (player, own) => estimated(linkTo(player, { kind: LONG_POTS.key }), successOf(own.filter(isLong)), percent, "attempt")],
    ["Safety success", "The opponent then tried no pot, or missed", (player, own) => {
      const answered = own.filter(ANSWERED.test);
      const success = shareOf(answered.filter((shot) => replyTo(shot) !== "potted").length, answered.length);
      return estimated(linkTo(player, { kind: ANSWERED.key }), success, percent, ...SAFETY_NOUNS);
    }],
    ["Position", "The usual chance of the next pot, after a pot",
      (player, own) => estimated(linkTo(player, { kind: POSITIONAL.key }), meanOf(own.filter(POSITIONAL.test).map(positionAfter)), percent, "pot")],
    ["Highest break", "", (player, own) => {
      const runs = breaksOf(own).sort((a, b) => b.points - a.points);
      return runs.length ? figure(address.of({ break: referenceTo(runs[0].shots[0]) }), String(runs[0].points), `of ${counted(runs.length, "break")}`) : "–";
    }],
    ["Fouls", "", (player, own) => {
      const penalties = own.filter(FOULS.test).map((shot) => shots.foul[shot][1]);
      const conceded = `${penalties.includes(null) ? "at least " : ""}${counted(sumOf(penalties), "point")} away`;
      return figure(linkTo(player, { kind: FOULS.key }), grouped(penalties.length), conceded);
    }],
  ];

  // How a card measures each of its groups among a player's shots.
  const potting = (own) => ({ test }) => {
    const tried = own.filter(test);
    const usual = season.potModel?.coefficients && tried.length ? sumOf(tried.map(chanceOf)) / tried.length : null;
    return tried.length ? { ...successOf(tried), usual } : null;
  };
  const sharing = (pick) => (own) => {
    const among = pick(own);
    return ({ test }) => shareOf(among.filter(test).length, among.length);
  };
  const CARDS = [
    ["by-distance", "Pot success by distance", "From the cue ball to the object ball, and on to the pocket.", DISTANCES, potting],
    ["by-cut", "Pot success by cut angle", "0° is a straight pot.", CUTS, potting],
    ["by-reply", "Safety", "What the opponent did next.", REPLIES, sharing((own) => own.filter(ANSWERED.test))],
    ["by-position", "Position", "An easy pot is usually made 85% of the time or more, and a hard one under 60%.", POSITIONS,
      sharing((own) => own.filter(POSITIONAL.test))],
    ["by-break", "Breaks", "As a share of all breaks.", BREAKS, sharing((own) => breaksOf(own).map((run) => run.shots[0]))],
    ["by-stroke", "Screw, stun and follow", "Of the shots whose path shows which.", HEIGHTS,
      sharing((own) => own.filter((shot) => shots.height[shot] !== null))],
    ["by-foul", "Fouls", "As a share of all shots.", FOUL_KINDS, sharing((own) => own)],
  ];

  function bar(player, side, kind, share) {
    const at = (value) => `${100 * value}%`;
    if (!share) return html("span", { class: "bar few" }, html("span", { class: "meter" }), html("b", {}, "–"), html("small", {}, "no shots"));
    const [interval, isFew] = [`${percent(share.low)} to ${percent(share.high)}`, share.count < FEW];
    const usual = share.usual ? `; the field makes ${percent(share.usual)}` : "";
    return html(
      "a", { class: `bar side-${side}${isFew ? " few" : ""}`, href: linkTo(player, { kind: kind.key }), title: `${player.name}: ${interval}${usual}` },
      html("span", { class: "meter" }, html("i", { style: `width:${at(share.value)}` }),
        html("u", { style: `left:${at(share.low)};width:${at(share.high - share.low)}` }),
        ...(share.usual ? [html("s", { style: `left:${at(share.usual)}` })] : [])),
      html("b", {}, percent(share.value)),
      html("small", {}, `${grouped(share.part)} of ${grouped(share.count)}${isFew ? ", too few" : ""}`),
    );
  }

  function card([id, title, note, kinds, measure], compared) {
    const measures = compared.map(([, own]) => measure(own));
    const rows = kinds.map((kind) => html("li", {}, html("span", {}, kind.label),
      html("div", {}, ...compared.map(([player], side) => bar(player, side, kind, measures[side](kind))))));
    const lacksModel = kinds === POSITIONS && !season.potModel?.coefficients;
    const text = lacksModel ? `Too few shots: telling how hard a pot is takes ${season.potModel?.fewest ?? "more"} pots and as many misses in the store.` : note;
    return html("section", { id }, html("div", { class: "heading" }, html("div", {}, html("h3", {}, title), html("p", {}, text))),
      html("ul", { class: "bars" }, ...(lacksModel ? [] : rows)));
  }

  function showRoster(chosen) {
    const busiestFirst = [...players].sort((a, b) => b.shots.length - a.shots.length);
    const player = chosen ?? busiestFirst[0];
    const kept = { page: "players", versus: address.get("versus"), ...filters.describedValues() };
    byId("player-list").replaceChildren(...busiestFirst.map((one) => html("li", {}, html(
      "a", { href: address.of({ ...kept, player: one.name }), "aria-current": one === player },
      html("bdi", {}, one.name), html("small", {}, counted(one.shots.length, "shot"))))));
    const unnamed = shots.player.filter((number) => number === null).length;
    byId("unnamed").textContent = unnamed ? `${counted(unnamed, "shot")} with no name read from a score bar` : "";
    return player;
  }

  function show() {
    const player = showRoster(playerNamed(address.get("player")));
    byId("player").hidden = !player;
    announce("player", player);
    if (!player) return;
    const inScope = filters.describedTest();
    const compared = [...new Set([player, playerNamed(address.get("versus"))])].filter(Boolean).map((one) => [one, one.shots.filter(inScope)]);
    byId("player-filters").replaceChildren(filters.field("versus", { ...filters.players, label: "Compare with" }, "Nobody"), ...filters.describedFields());
    byId("player-facts").replaceChildren(
      html("tr", {}, html("td"), ...compared.map(([one], side) => html("th", { class: `side-${side}`, scope: "col" }, html("bdi", {}, one.name)))),
      ...HEADLINES.map(([name, meaning, cell]) => html("tr", {}, html("th", { scope: "row" }, name, html("small", {}, meaning)),
        ...compared.map(([one, own]) => html("td", {}, cell(one, own))))),
    );
    byId("player-cards").replaceChildren(...CARDS.map((one) => card(one, compared)));
  }

  byId("player-filters").addEventListener("change", ({ target }) => {
    address.set({ [target.name]: target.value });
    show();
    byId("player-filters").elements[target.name].focus();
  });
  return show;
})();
