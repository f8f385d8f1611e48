// Playback of the chosen shot. Times are seconds from its strike.
// It runs on the page's own clock, unless it is given a `medium`, such as a video, to follow.
const transport = (() => {
  const STEP_S = 0.04;
  const [scrub, playAll] = [byId("scrub"), byId("play-all")];
  let [from, to, now] = [0, 0, 0];
  let medium = null;
  let animation = null;
  let isLoaded = false;
  let isUntouched = false; // it shows the shot's outcome, and plays from the start
  const rate = () => Number(byId("rate").value);
  const playsAll = () => playAll.getAttribute("aria-pressed") === "true";
  const isPlaying = () => animation !== null;

  function show(time) {
    now = Math.min(Math.max(time, from), to);
    scrub.value = now;
    scrub.setAttribute("aria-valuetext", `${now.toFixed(2)} of ${to.toFixed(1)} seconds`);
    announce("time", now, now === to);
  }

  function pause() {
    cancelAnimationFrame(animation);
    animation = null;
    medium?.pause();
    byId("play").textContent = "Play";
  }

  function jump(time) {
    pause();
    isUntouched = false;
    show(time);
    medium?.seek(now);
  }

  function play() {
    if (!isLoaded || isPlaying()) return;
    if (isUntouched || now === to || medium?.isAtEnd()) jump(from);
    medium?.play(rate());
    let last = performance.now();
    const advance = () => {
      const elapsed = (performance.now() - last) / 1000;
      last += 1000 * elapsed;
      show(!medium ? now + rate() * elapsed : medium.isAtEnd() ? to : medium.time());
      if (now < to) animation = requestAnimationFrame(advance);
      else finish();
    };
    byId("play").textContent = "Pause";
    animation = requestAnimationFrame(advance);
  }

  function finish() {
    pause();
    if (playsAll() && list.neighbour(1) !== list.chosen()) list.move(1);
    else playAll.setAttribute("aria-pressed", false);
  }

  function toggleAll() {
    playAll.setAttribute("aria-pressed", !playsAll());
    if (playsAll()) play();
    else pause();
  }

  function setRange(range) {
    [from, to] = range ?? [0, 0];
    isLoaded = range !== null;
    Object.assign(scrub, { min: from, max: to, disabled: !isLoaded });
    byId("play").disabled = playAll.disabled = !isLoaded;
  }

  const toggle = () => (isPlaying() ? pause() : play());
  const step = (steps) => jump(now + steps * (medium?.frameLength ?? STEP_S));
  byId("play").addEventListener("click", toggle);
  playAll.addEventListener("click", toggleAll);
  byId("rate").addEventListener("change", ({ target }) => {
    if (isPlaying()) medium?.play(rate());
    target.blur();
  });
  scrub.addEventListener("input", () => jump(Number(scrub.value)));
  shortcuts.set(" ", toggle).set("a", toggleAll).set("ArrowLeft", () => step(-1)).set("ArrowRight", () => step(1));
  return {
    jump,
    play,
    pause,
    toggle,
    playsAll,
    isPlaying,
    replay() {
      jump(from);
      play();
    },
    redraw: () => show(now),
    share: (time) => (Math.min(Math.max(time, from), to) - from) / (to - from),
    // Null takes the shot away. It stays paused at `start`.
    load(range, newMedium = null, start = Infinity) {
      pause();
      medium = newMedium;
      setRange(range);
      jump(start);
      isUntouched = true;
    },
    // Goes on with another medium, or with none, from the same moment.
    follow(newMedium) {
      const [wasPlaying, wasUntouched] = [isPlaying(), isUntouched];
      pause();
      medium = newMedium;
      jump(now);
      isUntouched = wasUntouched;
      if (wasPlaying) play();
    },
  };
})();
