// The highest breaks of the chosen player and videos, a few at a time. Each leads to its shots.
(() => {
  const AT_A_TIME = 7;
  const [entries, more] = [byId("break-list"), byId("more-breaks")];
  let listed = [];

  function entry({ shots: played, points, player }) {
    const [first] = played;
    return html("li", {}, html(
      "a", { href: address.of({ break: referenceTo(first) }) },
      html("b", {}, String(points)),
      html("span", { class: "balls" }, ...played.flatMap((shot) => shots.pots[shot]).map(([colour]) => ballIcon(colours[colour]))),
      html("small", {}, ...(players[player] ? [html("bdi", { class: "strong" }, players[player].name), " · "] : []),
        nameOf(videoAt(first)), ` at ${clock(shots.start[first])} · frame ${frameNumber(first)}`),
    ));
  }

  function showMore() {
    const added = listed.slice(entries.children.length, entries.children.length + AT_A_TIME).map(entry);
    entries.append(...added);
    more.hidden = entries.children.length === listed.length;
    return added[0];
  }

  more.addEventListener("click", () => showMore().firstChild.focus());
  on("listed", () => {
    const tests = [filters.test("player", "video"), filters.describedTest()];
    listed = breaks.filter((run) => tests.every((test) => run.shots.some(test)));
    byId("break-count").textContent = counted(listed.length, "break");
    entries.replaceChildren();
    showMore();
  });
})();
