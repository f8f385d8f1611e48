// Renaming a player, and the spellings that may be of one player.
(() => {
  const form = byId("rename");
  let player = null;
  const rename = (old, name) => corrections.make("rename", { old, new: name }, playerKey(old) === player?.key ? { player: name } : {});

  function suggestion([old, name]) {
    const choice = (from, to) => button(() => rename(from, to), "Call both ", html("bdi", {}, to));
    return html("li", {}, html("span", {}, "Are ", html("bdi", {}, old), " and ", html("bdi", {}, name), " one player?"), choice(old, name), choice(name, old));
  }

  on("player", async (chosen) => {
    player = chosen;
    form.hidden = !player;
    byId("rename-label").replaceChildren("Another name for ", html("bdi", {}, player?.name ?? ""));
    const pairs = await server.get("suggestions").catch(() => []);
    byId("suggestions").replaceChildren(...pairs.filter(([old, name]) => playerKey(old) !== playerKey(name)).map(suggestion));
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (await rename(player.name, form.elements.name.value)) form.reset();
  });
})();
