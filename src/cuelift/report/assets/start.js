// Joins the parts. The address names the chosen shot or player, so that it can be bookmarked.
const shotAddress = (shot) => (shot === null ? "#shots" : `#video=${videoOf[shot]}&shot=${numberOf(shot)}`);
const onPlayers = () => location.hash.startsWith("#player");

function goTo(shot) {
  list.reveal(shot);
  byId("viewer").scrollIntoView({ block: "nearest" });
  byId("scroller").focus({ preventScroll: true });
}

function turnPage() {
  const name = new URLSearchParams(location.hash.slice(1)).get("player") ?? "";
  for (const [page, isShown] of [["shots", !onPlayers()], ["players", onPlayers()]]) {
    byId(`${page}-page`).hidden = !isShown;
    byId(`to-${page}`).setAttribute("aria-current", isShown && "page");
  }
  if (onPlayers()) showPlayer(name);
}

function addressedShot() {
  const [, video, shot] = /^#video=(\d+)&shot=(\d+)$/.exec(location.hash) ?? [];
  return Number(shot) < videos[video]?.shots ? videos[video].firstShot + Number(shot) : null;
}

showOverview();
const showHeat = makeHeatMap();
const showBreaks = makeBreaks(goTo);
const showDoubtful = makeDoubtful(goTo);
const showFrame = makeTimeline((shot) => list.reveal(shot));
const showPlayer = makePlayers((label, selected) => {
  history.pushState(null, "", "#shots");
  turnPage();
  list.select(label, selected);
  scrollTo(0, 0);
});
const list = makeList(
  (shot) => {
    viewer.show(shot);
    showFrame(shot);
    byId("to-shots").href = shotAddress(shot);
    if (shot !== null && !onPlayers()) history.replaceState(null, "", shotAddress(shot));
  },
  (listed, video, player) => {
    showHeat(listed);
    showBreaks(video, player);
    showDoubtful(video, player);
  },
);

addEventListener("hashchange", () => {
  const wasHidden = byId("shots-page").hidden;
  turnPage();
  if (addressedShot() !== null) list.reveal(addressedShot());
  else if (wasHidden) byId(location.hash.slice(1))?.scrollIntoView();
});
turnPage();
list.choose(addressedShot() ?? allShots[0] ?? null);
