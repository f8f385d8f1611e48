// "What did others do from here?": the shots of other frames whose balls lay most like the chosen shot's.
(() => {
  const section = byId("similar");
  let found = null; // { reference, nearest }; `nearest` is null while it is sought

  const nearestShots = () => (found?.nearest ?? [])
    .map((near) => ({ ...near, shot: shotReferredTo(`${near.video_id}_${near.start_s}`) }))
    .filter(({ shot }) => shot !== null);

  function summary(some) {
    if (!some.length) return "No other frame in the store has a layout to compare.";
    const kindOf = (shot) => {
      if (shots.foul[shot]) return "fouled";
      if (shots.points[shot]) return "potted";
      return shots.attempt[shot] ? "missed a pot" : isSafety(shot) ? "played safe" : "could not be made out";
    };
    const kinds = some.map(kindOf);
    const tallies = [...new Set(kinds)].map((kind) => [kinds.filter((one) => one === kind).length, kind]).sort(([a], [b]) => b - a);
    const words = tallies.map(([count, kind]) => `${count} ${kind}`);
    return `From the ${counted(some.length, "nearest layout")}, ${inWords(words)}.`;
  }

  // A mirror image is drawn turned back, so that every small table compares with the large one.
  function card({ shot, distance_mm: distance, mirrored }) {
    const table = emptyTable(tableOf(shot));
    table.orient(false, mirrored);
    loadDetails(shot).then((details) => drawShot(table.layer, details, tableOf(shot).ballRadius)(0), () => {});
    return html("li", {}, html(
      "a", { href: address.of({ like: found.reference, shot: referenceTo(shot) }) },
      html("div", { class: "table" }, table.drawing),
      html("b", {}, outcomeOf(shot)),
      html("small", {}, html("bdi", {}, playerOf(shot)?.name ?? videoAt(shot).name)),
      html("small", {}, `Balls ${Math.round(distance / 10)} cm away${mirrored ? ", mirrored" : ""}`),
    ));
  }

  function draw(problem) {
    const nearest = nearestShots();
    byId("similar-summary").textContent = problem ?? (found.nearest ? summary(nearest.map(({ shot }) => shot)) : "Looking…");
    byId("similar-list").replaceChildren(...nearest.map(card));
    Object.assign(byId("list-similar"), { hidden: !nearest.length, href: address.of({ like: found.reference }) });
  }

  async function seek(shot) {
    const own = (found = { reference: referenceTo(shot), nearest: null });
    draw();
    try {
      own.nearest = await server.get("similar", server.named(shot));
      if (found === own) draw();
    } catch (error) {
      if (found === own) draw(error.message);
    }
  }

  async function open() {
    if (list.chosen() === null) return;
    section.hidden = false;
    await seek(list.chosen());
    section.scrollIntoView({ behavior: "smooth", block: "start" });
  }

  list.selections.like = (reference) => {
    const shot = shotReferredTo(reference);
    if (shot === null) return ["That shot is not in the store", []];
    if (found?.reference !== reference) seek(shot).then(() => address.get("like") === reference && list.show(false));
    return [`Layouts like that of ${videoAt(shot).name} at ${clock(shots.start[shot])}, nearest first`, nearestShots().map((near) => near.shot)];
  };
  byId("find-similar").addEventListener("click", open);
  shortcuts.set("h", open);
  on("season", () => found && draw());
  on("chosen", (shot) => {
    byId("find-similar").disabled = shot === null;
    section.hidden = !found || ![address.get("like"), shot !== null && referenceTo(shot)].includes(found.reference);
  });
})();
