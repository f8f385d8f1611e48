// Correcting the chosen shot. A key changes only the draft; nothing is saved until Enter.
(() => {
  const PENALTIES = [0, 4, 5, 6, 7];
  const MOST_REDS = 4; // that one key counts up to
  const form = byId("editor");
  const { player: playerField, foul: foulField } = form.elements;
  const keyOf = (colour) => (colour === "white" ? "w" : String(colours.indexOf(colour)));
  const spelled = (pots) => pots.map(([colour, pocket]) => `${colours[colour]} ${pockets[pocket] ?? ""}`).join(",") || "none";
  const foulOf = (shot) => (shots.foul[shot] ? shots.foul[shot][1] : 0);
  let draft = null; // { reference, pots, removed }

  function draw() {
    form.hidden = !draft;
    byId("edit").setAttribute("aria-pressed", Boolean(draft));
    byId("confirm").hidden = Boolean(draft) || list.chosen() === null || !needsCheck(list.chosen());
    if (!draft) return;
    const [none, ...balls] = byId("edit-balls").children;
    none.setAttribute("aria-pressed", !draft.pots.length);
    for (const ball of balls) ball.setAttribute("aria-pressed", draft.pots.some(([colour]) => colours[colour] === ball.dataset.colour));
    byId("remove").setAttribute("aria-pressed", draft.removed);
    byId("edit-pockets").replaceChildren(...draft.pots.map((pot) => {
      const choice = html("select", { "aria-label": `The pocket of the ${colours[pot[0]]}` },
        ...pockets.map((pocket, place) => option(place, capital(pocketName(pocket)))));
      choice.value = pot[1];
      choice.addEventListener("change", () => (pot[1] = Number(choice.value)));
      return html("span", {}, ballIcon(colours[pot[0]]), choice);
    }));
  }

  function edit(act = () => {}) {
    const shot = list.chosen();
    if (shot === null || corrections.isBusy()) return;
    if (!draft) {
      draft = { reference: referenceTo(shot), pots: shots.pots[shot].map((pot) => [...pot]), removed: false };
      playerField.value = playerOf(shot)?.name ?? "";
      foulField.value = "";
      if (transport.playsAll()) byId("play-all").click();
    }
    act(shot);
    draw();
  }

  function close() {
    draft = null;
    if (form.contains(document.activeElement)) byId("scroller").focus({ preventScroll: true });
    draw();
  }

  // The ball goes into the pocket that it was aimed at, if that is known.
  const togglePot = (name) => edit((shot) => {
    const colour = colours.indexOf(name);
    const count = draft.pots.filter(([own]) => own === colour).length;
    const pocket = !count && shots.attempt[shot]?.[BALL] === colour ? shots.attempt[shot][POCKET] : pockets.indexOf(null);
    if (count < (name === "red" ? MOST_REDS : 1)) draft.pots.push([colour, pocket]);
    else draft.pots = draft.pots.filter(([own]) => own !== colour);
  });
  const clearPots = () => edit(() => (draft.pots = []));
  const toggleRemoval = () => edit(() => (draft.removed = !draft.removed));
  const nextFoul = () => edit(() => (foulField.selectedIndex = (foulField.selectedIndex + 1) % foulField.length));
  const otherPlayer = () => edit((shot) => {
    const names = frameAt(shot)?.players ?? videoAt(shot).players;
    const other = names.find((name) => playerKey(name) !== playerKey(playerField.value));
    if (other) playerField.value = other;
    else playerField.select();
  });

  // Saving a shot unchanged confirms it. Changing only its player says nothing of its pots.
  function changesOf(shot) {
    if (draft?.removed) return { removed: true };
    const [pots, name] = [spelled(draft?.pots ?? shots.pots[shot]), draft ? playerField.value.trim() : ""];
    const player = name && name !== playerOf(shot)?.name ? { player: name } : null;
    const foul = draft && foulField.value !== "" ? { foul: Number(foulField.value) } : null;
    if (pots !== spelled(shots.pots[shot]) || foul) return { pots, ...foul, ...player };
    return player ?? { pots, foul: foulOf(shot) };
  }

  async function save() {
    const shot = list.chosen();
    const changes = changesOf(shot);
    const movesOn = changes.removed || (list.isQueue() && "pots" in changes);
    const next = movesOn ? [list.neighbour(1), list.neighbour(-1)].find((other) => other !== shot) ?? null : shot;
    address.set({ shot: referenceTo(shot) });
    if (!(await corrections.make("correct", { ...server.named(shot), ...changes }, { shot: next === null ? "" : referenceTo(next) }))) return;
    close();
    await shotPanel.settled();
    if (movesOn && next !== null) transport.replay();
  }

  function enter(event) {
    if (event.repeat || list.chosen() === null || byId("shot").getAttribute("aria-busy") === "true") return;
    if (draft || needsCheck(list.chosen())) save();
    else transport.toggle();
  }

  byId("edit-balls").append(
    button(clearPots, "No pot", html("kbd", {}, "0")),
    ...[...colours.slice(1), "white"].map((colour) => {
      const name = colour === "white" ? "In-off" : capital(colour);
      const node = button(() => togglePot(colour), ballIcon(colour), html("kbd", {}, keyOf(colour).toUpperCase()));
      shortcuts.set(keyOf(colour), () => togglePot(colour));
      return filled(node, { "data-colour": colour, "aria-label": name, title: name });
    }),
  );
  foulField.append(option("", "As the pots imply"), ...[...PENALTIES.slice(1), 0].map((points) => option(points, points ? `Foul, ${points} away` : "No foul")));
  const toggle = () => (draft ? close() : edit());
  for (const [id, act] of [["edit", toggle], ["cancel", close], ["remove", toggleRemoval], ["confirm", save]]) byId(id).addEventListener("click", act);
  const keys = { 0: clearPots, c: toggle, f: nextFoul, p: otherPlayer, Delete: toggleRemoval, Backspace: toggleRemoval, Escape: close, Enter: enter };
  for (const [key, act] of Object.entries(keys)) shortcuts.set(key, act);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    save();
  });
  form.addEventListener("keydown", (event) => {
    if (event.key === "Escape") close();
    else if (event.key === "Enter" && event.target.matches("select")) form.requestSubmit();
  });
  on("chosen", (shot) => {
    byId("edit").disabled = shot === null;
    if (shot === null || referenceTo(shot) !== draft?.reference) close();
    else draw();
  });
  on("season", () => byId("known-players").replaceChildren(...players.map(({ name }) => option(name, ""))));
})();
