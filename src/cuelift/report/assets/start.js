// Joins the parts. The address names the chosen shot, so that it can be bookmarked.
showOverview();
const showHeat = makeHeatMap();
const showBreaks = makeBreaks((shot) => {
  list.reveal(shot);
  byId("viewer").scrollIntoView({ block: "nearest" });
  byId("scroller").focus({ preventScroll: true });
});
const list = makeList(
  (shot) => {
    viewer.show(shot);
    if (shot !== null) history.replaceState(null, "", `#video=${videoOf[shot]}&shot=${numberOf(shot)}`);
  },
  (listed, video) => {
    showHeat(listed);
    showBreaks(video);
  },
);

function addressedShot() {
  const [, video, shot] = /^#video=(\d+)&shot=(\d+)$/.exec(location.hash) ?? [];
  return Number(shot) < videos[video]?.shots ? videos[video].firstShot + Number(shot) : null;
}
addEventListener("hashchange", () => addressedShot() !== null && list.reveal(addressedShot()));
list.choose(addressedShot() ?? allShots[0] ?? null);
