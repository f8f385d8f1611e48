// Talking to `cuelift view`, and keeping the page in step with the store.
const server = (() => {
  const VIDEOS_A_REQUEST = 25;
  const SHOW_EVERY_MS = 2000; // while a large season is still coming
  let updating = Promise.resolve();
  const urlOf = (path, values = {}) => `/api/${path}?${new URLSearchParams(values)}`;

  async function request(url, options) {
    const response = await fetch(url, options).catch((error) => {
      throw error.name === "AbortError" ? error : new Error("The viewer has stopped. Run cuelift view again.");
    });
    if (response.ok) return response;
    if (response.status === 409) refresh();
    throw new Error((await response.json().catch(() => null))?.error ?? `The viewer failed (${response.status}); see its terminal.`);
  }

  const get = async (path, values) => (await request(urlOf(path, values))).json();
  const post = async (path, values) =>
    (await request(urlOf(path), { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(values) })).json();

  // Fetches the listings that are new or have changed. The video that the address names comes first, and is shown at once.
  async function update(outline) {
    const known = new Map(videos.map((video) => [video.id, video]));
    const isCurrent = (video) => known.get(video.id)?.stamp === video.stamp;
    const latest = outline.videos.map((video) => (isCurrent(video) ? { ...known.get(video.id), ...video } : video));
    const wanted = (address.get("shot") || address.get("break") || address.get("video")).split("_")[0];
    const priority = (video) => (video.id === wanted ? 2 : Math.min(video.shots, 1));
    const missing = latest.filter((video) => !video.columns).sort((a, b) => priority(b) - priority(a));
    const isFirst = known.size === 0;
    let shownAt = -Infinity;
    const show = () => {
      Object.assign(season, { videos: latest.map((video) => ({ ...video })), tables: outline.tables, corrections: outline.corrections });
      indexSeason();
      shownAt = performance.now();
    };
    while (missing.length) {
      const some = missing.splice(0, isFirst && shownAt < 0 ? 1 : VIDEOS_A_REQUEST);
      const listings = await get("listings", { videos: some.map((video) => video.id) });
      some.forEach((video, place) => Object.assign(video, listings[place]));
      if (isFirst && performance.now() > shownAt + SHOW_EVERY_MS) {
        show();
        await shotPanel.settled(); // the first shot has the server to itself
      }
      byId("status").textContent = missing.length ? `Loading: ${grouped(latest.length - missing.length)} of ${counted(latest.length, "video")} so far` : "";
    }
    season.potModel = await get("pot-model");
    show();
  }

  // One at a time. Without an outline, it asks for one.
  function refresh(outline) {
    updating = updating.then(async () => {
      const latest = outline ?? (await get("outline"));
      const text = JSON.stringify([latest.videos, latest.corrections]);
      if (text !== refresh.last) await update({ ...latest, videos: latest.videos.map((video) => ({ ...video })) });
      refresh.last = text;
    }).catch((error) => (byId("status").textContent = error.message));
    return updating;
  }

  source.batchName = (video, batch) => `${video.id} ${video.stamp} ${batch}`;
  source.fetchBatch = (video, batch) => get("details", { video: video.id, stamp: video.stamp, batch });
  addEventListener("focus", () => refresh()); // the store may have been corrected from the command line
  return { get, post, request, urlOf, refresh, named: (shot) => ({ video: videoAt(shot).id, stamp: videoAt(shot).stamp, shot: numberOf(shot) }) };
})();
