// The video beside the table. The next shot's is made ready while this one plays, so that a list plays without waits.
(() => {
  const [LEAD_S, LINGER_S, LONGEST_S] = [1.5, 1, 170];
  const isPressed = (id) => byId(id).getAttribute("aria-pressed") === "true";
  const prepared = new Map(); // by each shot's reference, the promise of its playback
  let current = null; // the playback on show
  let [ways, radius] = [[], 0];

  const redraw = () => drawTrails(current?.medium, isPressed("show-trails") ? ways : [], radius);

  function showState(medium) {
    if (!medium || medium !== current?.medium) return;
    if (medium.failure) {
      [current.note, current.medium] = [medium.failure, null];
      medium.close();
      transport.follow(null);
    }
    byId("footage-note").textContent = current.note ?? (medium.pictured() === null ? "Reading the video…" : "");
    redraw();
  }

  async function makePlayback(shot, length) {
    const [video, startS] = [videoAt(shot), shots.start[shot]];
    const range = [-Math.min(LEAD_S, startS), Math.min(length, LONGEST_S) + LINGER_S];
    try {
      const footage = await server.get("footage", { video: video.id, from: startS + range[0], to: startS + range[1] });
      // It starts on a frame, so that a clip's pictures keep their times.
      range[0] = Math.max(Math.round(range[0] / footage.frameLength) * footage.frameLength, -startS);
      const medium = makeMedium(video, startS, range, footage, showState);
      byId("picture").prepend(medium.element);
      return { range, medium, playsAtOnce: true };
    } catch (error) {
      return { range: [0, length], medium: null, playsAtOnce: false, note: error.message };
    }
  }

  function prepare(shot, length) {
    if (!prepared.has(referenceTo(shot))) prepared.set(referenceTo(shot), makePlayback(shot, length));
    return prepared.get(referenceTo(shot));
  }

  // All the others are let go, but for the picture on show, which stays until the next is there.
  function keepOnly(...references) {
    for (const [reference, playback] of prepared) {
      if (references.includes(reference)) continue;
      prepared.delete(reference);
      playback.then((one) => (one === current ? one.medium?.pause() : one.medium?.close()));
    }
  }

  shotPanel.prepare = (shot, length) => {
    keepOnly(referenceTo(shot));
    return prepare(shot, length);
  };

  on("shown", (shot, details, playback) => {
    [ways, radius] = shot === null ? [[], 0] : [details.moving.map(unpackWay), tableOf(shot).ballRadius];
    if (shot === null) keepOnly();
    if (shot === null || playback) {
      if (current !== playback) current?.medium?.close();
      current = playback ?? null;
      byId("footage-note").textContent = current?.note ?? "";
    }
    if (current?.medium) {
      const { element, footage } = current.medium;
      element.classList.add("shown");
      element.muted = !isPressed("sound");
      byId("picture").style.setProperty("--aspect", footage.size[0] / footage.size[1]);
      queueMicrotask(() => showState(current?.medium)); // once the transport has it
    }
    redraw();
  });

  // Once this shot is well under way, so that the two do not compete.
  on("time", (time) => {
    if (!transport.isPlaying() || time < 0 || prepared.size > 1) return;
    const next = list.neighbour(1);
    if (next !== null) prepare(next, shotPanel.lengthOf(next));
  });
  on("time", () => current?.medium?.element.requestVideoFrameCallback || redraw());

  function toggle(id) {
    byId(id).setAttribute("aria-pressed", !isPressed(id));
    if (current?.medium) current.medium.element.muted = !isPressed("sound");
    redraw();
  }

  for (const [id, key] of [["show-trails", "t"], ["sound", "m"]]) {
    byId(id).addEventListener("click", () => toggle(id));
    shortcuts.set(key, () => toggle(id));
  }
  byId("picture").addEventListener("click", transport.toggle);
  byId("enlarge").addEventListener("click", () => byId("footage").requestFullscreen());
  new ResizeObserver(redraw).observe(byId("picture"));
})();
