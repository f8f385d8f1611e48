// Shows the page that the address names.
(() => {
  const PAGES = { shots: list.show, players: showPlayers, season: seasonPage.show };
  const pageNamed = () => (Object.hasOwn(PAGES, address.get("page")) ? address.get("page") : "shots");

  function markTabs() {
    const current = pageNamed() === "shots" && list.isQueue() ? "check" : pageNamed();
    for (const tab of ["check", ...Object.keys(PAGES)]) byId(`to-${tab}`).setAttribute("aria-current", tab === current && "page");
  }

  // `wanted` says that the user followed a link.
  function turn(wanted) {
    const page = pageNamed();
    for (const name of Object.keys(PAGES)) byId(`${name}-page`).hidden = name !== page;
    if (page !== "shots") transport.pause();
    PAGES[page](wanted);
    markTabs();
    if (wanted) scrollTo(0, 0);
  }

  byId("to-shots").href = "#";
  byId("to-check").href = address.of({ kind: TO_CHECK.key });
  for (const page of ["players", "season"]) byId(`to-${page}`).href = address.of({ page });
  on("address", () => turn(true));
  on("listed", markTabs);
  // The tab of shots leads back to the list as it was left.
  on("chosen", () => {
    if (!list.isQueue()) byId("to-shots").href = location.hash || "#";
  });
  on("season", () => {
    const [failed, misfits] = [videos.filter((video) => video.error), season.corrections.filter((one) => one.misfit)];
    const troubles = [failed.length && `${counted(failed.length, "video")} failed`, misfits.length && `${counted(misfits.length, "correction")} not applied`];
    byId("check-count").textContent = grouped(allShots.filter(needsCheck).length);
    byId("trouble-count").textContent = failed.length + misfits.length || "";
    byId("trouble-count").title = troubles.filter(Boolean).join("; ");
    turn(false);
  });
})();
