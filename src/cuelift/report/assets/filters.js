// The filters. Their values live in the address, and the form only shows them.
const filters = (() => {
  const ABOUT = "about."; // before each of the user's own columns
  const choices = (entries) => () => entries.map(([value, label]) => option(value, label));
  const natural = new Intl.Collator("en", { numeric: true }).compare;
  // A filter whose every choice has a test of its own.
  const among = (label, entries) => ({
    label,
    options: choices(entries),
    test: (value) => entries.find(([key]) => key === value)?.[2] ?? (() => false),
  });
  const column = (name, keys, labels) => keys.map((key, place) => [key, labels[place], (shot) => shots[name][shot] === place]);
  const involves = (shot, field, potField, value) =>
    shots.pots[shot].some((pot) => pot[potField] === value) || shots.attempt[shot]?.[field] === value;
  const speed = (label, passes) => ({ label, test: (value) => (shot) => shots.speed[shot] !== null && passes(shots.speed[shot] / 1000, Number(value)) });
  const ofVideos = (passes) => {
    const passed = videos.map(passes);
    return (shot) => passed[videoOf[shot]];
  };

  const MAIN = {
    player: {
      label: "Player",
      options: () => players.map(({ name }) => name).sort(natural).map((name) => option(name, name)),
      test(name) {
        const player = playerNamed(name);
        return (shot) => player !== undefined && playerOf(shot) === player;
      },
    },
    video: {
      label: "Video",
      options: () => videos.filter((video) => video.shots).map((video) => option(video.id, video.name)),
      test: (id) => ofVideos((video) => video.id === id),
    },
    kind: {
      label: "Kind of shot",
      options: () => [...new Set([...groups.values()].map(({ topic }) => topic))].map((topic) => html("optgroup", { label: topic },
        ...[...groups.values()].filter((one) => one.topic === topic).map(({ key, label }) => option(key, label)))),
      test: (key) => groups.get(key)?.test ?? (() => false),
    },
    result: among("Result", [
      ["potted", "A ball potted", (shot) => shots.pots[shot].some(([colour]) => colours[colour] !== "white")],
      ["missed", "Pot missed", isMissed],
      ["none", "Nothing potted", (shot) => shots.potsKnown[shot] && !shots.pots[shot].length],
      ["unknown", "Not known", (shot) => !shots.potsKnown[shot]],
    ]),
  };
  const MORE = {
    ball: among("Ball", colours.map((colour, place) =>
      [colour, colour === "white" ? "White (in-off)" : capital(colour), (shot) => involves(shot, BALL, 0, place)])),
    pocket: among("Pocket", pockets.map((pocket, place) =>
      [pocket ?? "unseen", capital(pocketName(pocket)), (shot) => involves(shot, POCKET, 1, place)])),
    height: among("Stroke", column("height", season.heights, season.heights.map(capital))),
    side: among("Side", column("side", season.sides, season.sides.map(capital))),
    contacts: among("Cue ball meets", [
      ["0", "No cushion", (shot) => shots.cushions[shot] === 0],
      ["1", "One cushion", (shot) => shots.cushions[shot] === 1],
      ["2", "Two or more", (shot) => shots.cushions[shot] >= 2],
      ["cannon", "A second ball", (shot) => shots.hits[shot] >= 2],
    ]),
    seen: among("On camera", column("seen", ["whole", "part", "none"], ["All of it", "Part of it", "None of it"])),
    slowest: speed("From m/s", (own, limit) => own >= limit),
    fastest: speed("To m/s", (own, limit) => own <= limit),
  };

  // A filter for each column of `cuelift describe`.
  function described() {
    const names = new Set(videos.flatMap((video) => video.about.map(([name]) => name)));
    const valueOf = (video, name) => video.about.find(([own]) => own === name)?.[1];
    return Object.fromEntries([...names].map((name) => [ABOUT + name, {
      label: capital(name),
      options: () => [...new Set(videos.map((video) => valueOf(video, name)))].filter(Boolean).sort(natural).map((value) => option(value, value)),
      test: (value) => ofVideos((video) => valueOf(video, name) === value),
    }]));
  }

  function field(name, { label, options }, any = "Any") {
    const control = options
      ? html("select", { name }, option("", any), ...options())
      : html("input", { name, type: "number", min: 0, step: "any", inputmode: "decimal" });
    const value = address.get(name);
    control.value = value;
    if (options && control.value !== value) { // the address may name what the store no longer has
      control.append(option(value, value));
      control.value = value;
    }
    return html("label", {}, html("span", {}, label), control);
  }

  const fields = (some) => Object.entries(some).map(([name, filter]) => field(name, filter));
  const active = (some) => Object.keys(some).filter(address.get);
  const testOf = (some) => {
    const tests = active(some).map((name) => some[name].test(address.get(name)));
    return (shot) => tests.every((test) => test(shot));
  };

  function countMore() {
    byId("more-count").textContent = active({ ...described(), ...MORE }).length || "";
  }

  function draw() {
    const focused = byId("filters").contains(document.activeElement) && document.activeElement.name;
    byId("main-filters").replaceChildren(...fields(MAIN));
    byId("more-filters").lastElementChild.replaceChildren(...fields({ ...described(), ...MORE }));
    if (focused) byId("filters").elements[focused]?.focus();
    countMore();
  }

  return {
    draw,
    countMore,
    field,
    players: MAIN.player,
    test: (...names) => testOf(names.length ? Object.fromEntries(names.map((name) => [name, MAIN[name]])) : { ...MAIN, ...MORE, ...described() }),
    describedTest: () => testOf(described()),
    describedFields: () => fields(described()),
    describedValues: () => Object.fromEntries(active(described()).map((name) => [name, address.get(name)])),
  };
})();
