// The shots that pass the filters, in order. Only the rows in view exist, so its length does not matter.
const list = (() => {
  const ROW_PX = parseFloat(getComputedStyle(document.documentElement).getPropertyValue("--row"));
  const SPARE_ROWS = 4;
  const DOUBT_UNMEASURED = 0.5; // where a flagged shot of an older store goes in the queue
  const scroller = byId("scroller");
  const isQueue = () => address.get("kind") === TO_CHECK.key;

  const shotCell = (shot) => [
    html("div", {}, ...shots.pots[shot].map(([colour]) => ballIcon(colours[colour])), html("span", { class: shots.foul[shot] ? "bad" : "" }, outcomeOf(shot)),
      ...(needsCheck(shot) ? [html("b", { class: "flag", title: "To check" }, shots.confidence[shot] === null ? "?" : percent(shots.confidence[shot]))] : []),
      ...(shots.corrected[shot] ? [html("b", { class: "tick", title: "Corrected or confirmed" }, "✓")] : [])),
    html("small", {}, ...(playerOf(shot) ? [html("bdi", { class: "player" }, playerOf(shot).name)] : []), html("span", { class: "file" }, nameOf(videoAt(shot)))),
  ];
  // Each column: its name, heading, sort key and cell.
  const COLUMNS = [
    ["time", "Time", (shot) => shot, (shot) => [clock(shots.start[shot])]],
    ["points", "Shot", (shot) => shots.points[shot] || null, shotCell],
    ["speed", "m/s", (shot) => shots.speed[shot], (shot) => [metres(shots.speed[shot], 2), html("small", {}, season.heights[shots.height[shot]] ?? "")]],
  ];
  // Each gives the label and the shots of a list that no filter describes, from its value in the address.
  const selections = {
    break(reference) {
      const run = breakOf[shotReferredTo(reference)];
      return run ? [`A break of ${run.points}`, run.shots] : ["That break is not in the store", []];
    },
  };
  let listed = [];
  let chosen = null;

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

  // `wanted` says that the user asked for this shot, as against the list having changed round it.
  function choose(shot, wanted = false) {
    chosen = shot;
    const place = listed.indexOf(shot);
    const top = place * ROW_PX;
    if (place >= 0) scroller.scrollTop = Math.min(Math.max(scroller.scrollTop, top + ROW_PX - scroller.clientHeight), top);
    byId("previous").disabled = place <= 0;
    byId("next").disabled = place === listed.length - 1;
    if (wanted) address.set({ shot: referenceTo(shot) });
    draw();
    announce("chosen", shot, wanted);
  }

  const neighbour = (rows) => listed[Math.min(Math.max(listed.indexOf(chosen) + rows, 0), listed.length - 1)] ?? null;
  const move = (rows) => neighbour(rows) !== null && neighbour(rows) !== chosen && choose(neighbour(rows), true);

  // What is not known goes last either way.
  function sorted(some) {
    const [, minus, name] = /^(-?)(.*)$/s.exec(address.get("sort"));
    const byDoubt = isQueue() ? (shot) => shots.confidence[shot] ?? DOUBT_UNMEASURED : null;
    const keyOf = COLUMNS.find(([own]) => own === name)?.[2] ?? byDoubt;
    [...byId("columns").children].forEach((heading) => {
      if (heading.className === name) heading.setAttribute("aria-sort", minus ? "descending" : "ascending");
      else heading.removeAttribute("aria-sort");
    });
    if (!keyOf) return some;
    const known = some.filter((shot) => keyOf(shot) !== null).sort((a, b) => (minus ? -1 : 1) * (keyOf(a) - keyOf(b)));
    return known.concat(some.filter((shot) => keyOf(shot) === null));
  }

  function filter() {
    const name = Object.keys(selections).find(address.get);
    const [label, selected] = name ? selections[name](address.get(name)) : [isQueue() && "Least confident first", allShots];
    listed = sorted(selected.filter(filters.test()));
    byId("selection").hidden = !label || (!name && (!listed.length || address.get("sort") !== ""));
    byId("selection").textContent = label || "";
    byId("rows").style.height = `${listed.length * ROW_PX}px`;
    byId("grid").setAttribute("aria-rowcount", listed.length + 1);
    const total = counted(allShots.length, "shot");
    byId("count").textContent = listed.length === allShots.length ? total : `${grouped(listed.length)} of ${total}`;
    byId("save-list").disabled = !listed.length;
    byId("clear").disabled = address.entries().every(([key]) => key === "shot");
    byId("no-rows").hidden = listed.length > 0;
    byId("no-rows").textContent = isQueue() ? "Nothing is left to check." : allShots.length ? "No shot passes these filters." : "";
    announce("listed", listed);
  }

  function refilter(changes) {
    address.set(changes);
    filters.countMore();
    filter();
    const stays = listed.includes(chosen) && !("sort" in changes);
    if (!stays) address.set({ shot: "" });
    choose(stays ? chosen : listed[0] ?? null);
  }

  // Shows what the address says. The shot that it names is shown even if the filters leave it out.
  function show(wanted) {
    filters.draw();
    filter();
    const named = shotReferredTo(address.get("shot"));
    const shot = named ?? listed[0] ?? null;
    if (named === null && address.get("shot") && season.potModel) { // which comes after the last video
      Object.assign(byId("selection"), { hidden: false, textContent: "The shot that this address names is no longer in the store." });
    }
    choose(shot, wanted && shot !== null);
  }

  function save() {
    const cell = (text) => `"${String(text).replace(/(^|[;\t\r\n])(\s*[=+\-@])/g, "$1'$2").replaceAll('"', '""')}"`;
    const rows = listed.map((shot) =>
      [videoAt(shot).id, cell(videoAt(shot).name), numberOf(shot), shots.start[shot], cell(playerOf(shot)?.name ?? ""), cell(outcomeOf(shot))]);
    const text = ["\ufeffvideo_id,video,shot,start_s,player,outcome", ...rows, ""].join("\r\n");
    const link = html("a", { href: URL.createObjectURL(new Blob([text], { type: "text/csv" })), download: "shots.csv" });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  byId("columns").append(...COLUMNS.map(([name, heading]) => html("div", { class: name, role: "columnheader" },
    button(() => refilter({ sort: address.get("sort") === name ? `-${name}` : name }), heading))));
  byId("filters").addEventListener("input", ({ target }) => refilter({ [target.name]: target.value }));
  byId("filters").addEventListener("submit", (event) => event.preventDefault());
  byId("clear").addEventListener("click", () => {
    address.set(Object.fromEntries(address.entries().map(([name]) => [name, ""])));
    if (chosen !== null) address.set({ shot: referenceTo(chosen) });
    show(false);
  });
  byId("save-list").addEventListener("click", save);
  byId("previous").addEventListener("click", () => move(-1));
  byId("next").addEventListener("click", () => move(1));
  scroller.addEventListener("scroll", draw);
  new ResizeObserver(draw).observe(scroller);
  scroller.addEventListener("click", (event) => {
    const row = event.target.closest("[data-shot]");
    if (!row) return;
    choose(Number(row.dataset.shot), true);
    byId("shot").scrollIntoView({ block: "nearest" });
  });
  scroller.addEventListener("keydown", (event) => {
    const page = Math.floor(scroller.clientHeight / ROW_PX);
    const rows = { PageUp: -page, PageDown: page, Home: -Infinity, End: Infinity }[event.key];
    if (!rows) return;
    event.preventDefault();
    move(rows);
  });
  shortcuts.set("ArrowUp", () => move(-1)).set("ArrowDown", () => move(1));
  return { show, choose, move, neighbour, selections, isQueue, chosen: () => chosen };
})();
