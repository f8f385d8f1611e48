// The shots that pass the filters, in order. Only the rows in view exist, so its length does not matter.
function makeList(onChoose, onFilter) {
  const ROW_PX = parseFloat(getComputedStyle(document.documentElement).getPropertyValue("--row"));
  const SPARE_ROWS = 4;
  const [form, scroller] = [byId("filters"), byId("scroller")];
  const potCell = (shot) => {
    const pots = shots.pots[shot];
    const where = pots.length === 1 ? [html("small", {}, pocketName(pockets[pots[0][1]]))] : [];
    const unknown = shots.potsKnown[shot] ? [] : [html("small", { title: "A ball may have been potted unseen" }, pots.length ? " ?" : "not known")];
    const foul = shots.foul[shot] ? [html("small", { class: "bad" }, "foul ")] : [];
    return [...foul, ...pots.map(([colour]) => ballIcon(colours[colour])), ...where, ...unknown];
  };
  const videoCell = (shot) => [
    html("div", {}, html("span", {}, nameOf(videos[videoOf[shot]])), html("small", {}, String(numberOf(shot))),
      ...(shots.warnings[shot] ? [html("b", { class: "flag", title: "Its story does not add up" }, "!")] : [])),
    ...(playerOf(shot) ? [html("small", { class: "player" }, html("bdi", {}, playerOf(shot).name))] : []),
  ];
  const speedCell = (shot) => [metres(shots.speed[shot], 2), html("small", {}, strokeWords(shot).join(", "))];
  // Each choice of the cue ball's contacts. They are counted only on shots that were seen whole.
  const CONTACTS = [
    ["No cushion", (shot) => shots.cushions[shot] === 0],
    ["One cushion", (shot) => shots.cushions[shot] === 1],
    ["Two or more", (shot) => shots.cushions[shot] >= 2],
    ["A cannon", (shot) => shots.hits[shot] >= 2],
  ];
  const FLAGS = [["Foul", (shot) => shots.foul[shot]], ["To check", (shot) => shots.warnings[shot]]];
  const potRank = (shot) => {
    const [first] = shots.pots[shot];
    return first ? first[0] * pockets.length + first[1] : null;
  };
  // Each column: its class, heading, sort key and cell.
  const COLUMNS = [
    ["video", "Video and shot", (shot) => shot, videoCell],
    ["time", "Time", (shot) => shots.start[shot], (shot) => [clock(shots.start[shot])]],
    ["pots", "Potted", potRank, potCell],
    ["speed", "m/s", (shot) => shots.speed[shot], speedCell],
    ["travel", "Travel", (shot) => shots.travel[shot], (shot) => [metres(shots.travel[shot], 1, " m")]],
    ["seen", "Seen", (shot) => shots.seen[shot], (shot) => [html("span", { class: `seen-${shots.seen[shot]}` }, SEEN[shots.seen[shot]])]],
  ];
  let order = { column: 0, way: 1 };
  let sorted = allShots;
  let listed = allShots;
  let chosen = null;
  let selection = null; // the shots behind a player's statistic

  function draw() {
    const first = Math.max(Math.floor(scroller.scrollTop / ROW_PX) - SPARE_ROWS, 0);
    const inView = listed.slice(first, first + Math.ceil(scroller.clientHeight / ROW_PX) + 2 * SPARE_ROWS);
    byId("rows").replaceChildren(...inView.map((shot, offset) => html(
      "div",
      {
        class: "row", role: "row", id: `row-${shot}`, "data-shot": shot, style: `top:${(first + offset) * ROW_PX}px`,
        "aria-rowindex": first + offset + 2, "aria-selected": shot === chosen,
      },
      ...COLUMNS.map(([name, , , cell]) => html("div", { class: name, role: "gridcell" }, ...cell(shot))),
    )));
    scroller.setAttribute("aria-activedescendant", inView.includes(chosen) ? `row-${chosen}` : "");
  }

  function choose(shot) {
    chosen = shot;
    const place = listed.indexOf(shot);
    const top = place * ROW_PX;
    scroller.scrollTop = Math.min(Math.max(scroller.scrollTop, top + ROW_PX - scroller.clientHeight), top);
    byId("previous").disabled = place <= 0;
    byId("next").disabled = place === listed.length - 1;
    draw();
    onChoose(shot);
  }

  function move(rows) {
    if (listed.length) choose(listed[Math.min(Math.max(listed.indexOf(chosen) + rows, 0), listed.length - 1)]);
  }

  function filter() {
    const { video, player, colour, pocket, seen, height, side, contacts, flag, slowest, fastest } = Object.fromEntries(new FormData(form));
    const is = (wanted, value) => wanted === "" || Number(wanted) === value;
    const potsPass = (shot) => {
      const pots = shots.pots[shot];
      if (colour === "unknown") return !shots.potsKnown[shot] && pocket === "";
      if (colour === "none") return pots.length === 0 && shots.potsKnown[shot] && pocket === "";
      if (colour === "" && pocket === "") return true;
      return pots.some((pot) => (colour === "any" || is(colour, pot[0])) && is(pocket, pot[1]));
    };
    const speedPasses = (speed) =>
      (slowest === "" && fastest === "") ||
      (speed !== null && speed / 1000 >= Number(slowest) && speed / 1000 <= Number(fastest || Infinity));
    listed = sorted.filter((shot) =>
      is(video, videoOf[shot]) && is(player, shots.player[shot]) && is(seen, shots.seen[shot]) &&
      is(height, shots.height[shot]) && is(side, shots.side[shot]) && potsPass(shot) && speedPasses(shots.speed[shot]) &&
      (contacts === "" || CONTACTS[contacts][1](shot)) && (flag === "" || FLAGS[flag][1](shot)) && (selection?.has(shot) ?? true));
    byId("selection").hidden = selection === null;
    byId("rows").style.height = `${listed.length * ROW_PX}px`;
    byId("grid").setAttribute("aria-rowcount", listed.length + 1);
    const total = counted(allShots.length, "shot");
    byId("count").textContent = listed.length === allShots.length ? total : `${grouped(listed.length)} of ${total}`;
    onFilter(listed, ...[video, player].map((choice) => (choice === "" ? null : Number(choice))));
  }

  function refilter() {
    filter();
    choose(listed.includes(chosen) ? chosen : listed[0] ?? null);
  }

  function markOrder() {
    [...byId("columns").children].forEach((heading, column) => {
      if (column === order.column) heading.setAttribute("aria-sort", order.way > 0 ? "ascending" : "descending");
      else heading.removeAttribute("aria-sort");
    });
  }

  function sortBy(column) {
    order = { column, way: order.column === column ? -order.way : 1 };
    const keys = allShots.map(COLUMNS[column][2]);
    const known = allShots.filter((shot) => keys[shot] !== null).sort((a, b) => order.way * (keys[a] - keys[b]));
    sorted = known.concat(allShots.filter((shot) => keys[shot] === null)); // what is not known goes last either way
    markOrder();
    filter();
    choose(listed[0] ?? null);
  }

  function reveal(shot) {
    if (!listed.includes(shot)) {
      for (const field of form.querySelectorAll("select, input")) {
        if (field.name !== "video" || Number(field.value) !== videoOf[shot]) field.value = "";
      }
      selection = null;
      filter();
    }
    choose(shot);
  }

  function select(label, selected) {
    for (const field of form.querySelectorAll("select, input")) field.value = "";
    selection = new Set(selected);
    byId("selection").textContent = label;
    filter();
    choose(listed[0] ?? null);
  }

  const addOptions = (name, labels) =>
    labels.forEach((label, value) => label && form.elements[name].append(html("option", { value }, label)));
  addOptions("video", videos.map((video) => video.shots && video.name));
  addOptions("colour", colours.map((colour) => (colour === "white" ? "White (in-off)" : capital(colour))));
  addOptions("pocket", pockets.map((pocket) => capital(pocketName(pocket))));
  addOptions("seen", SEEN);
  addOptions("height", season.heights.map(capital));
  addOptions("side", season.sides.map(capital));
  addOptions("contacts", CONTACTS.map(([label]) => label));
  addOptions("flag", FLAGS.map(([label]) => label));
  const byName = [...players.entries()].sort(([, a], [, b]) => a.key.localeCompare(b.key));
  form.elements.player.append(...byName.map(([value, { name }]) => html("option", { value }, name)));
  byId("columns").append(...COLUMNS.map(([name, heading], column) =>
    html("div", { class: name, role: "columnheader" }, button(() => sortBy(column), heading))));

  form.addEventListener("input", refilter);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("reset", () => {
    selection = null;
    setTimeout(refilter); // the fields are cleared after this event
  });
  byId("previous").addEventListener("click", () => move(-1));
  byId("next").addEventListener("click", () => move(1));
  scroller.addEventListener("scroll", draw);
  new ResizeObserver(draw).observe(scroller);
  scroller.addEventListener("click", (event) => {
    const row = event.target.closest("[data-shot]");
    if (!row) return;
    choose(Number(row.dataset.shot));
    if (byId("viewer").offsetTop > byId("list").offsetTop) byId("viewer").scrollIntoView(); // it is below the list
  });
  scroller.addEventListener("keydown", (event) => {
    const page = Math.floor(scroller.clientHeight / ROW_PX);
    const rows = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -Infinity, End: Infinity }[event.key];
    const steps = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (rows) move(rows);
    else if (steps) viewer.step(steps);
    else if (event.key === " " || event.key === "Enter") viewer.toggle();
    else return;
    event.preventDefault();
  });
  markOrder();
  filter();
  return { choose, reveal, select };
}
