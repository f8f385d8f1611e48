// One shot's stretch of video in an element of its own, as a medium for the transport. Times are from the strike.
// It is the file itself where the browser can play that, and otherwise a clip that is played while the server makes it.
function makeMedium(video, startS, [from, to], footage, onChange) {
  const CLIP_TYPE = 'video/mp4; codecs="avc1.42c01f, mp4a.40.2"';
  const element = html("video", { playsinline: "", preload: "auto" });
  const loading = new AbortController();
  const { frameLength } = footage;
  let zero = 0; // the element's time at the strike
  let wanted = from; // where to go once the element can
  let pictured = null; // the time of the picture on show
  let isClip = false;
  let playingAt = null; // the rate, while it should be playing

  function watchPictures(_, picture) {
    if (picture) {
      pictured = picture.mediaTime - zero;
      onChange(medium);
    }
    element.requestVideoFrameCallback?.(watchPictures);
  }

  function fail(error) {
    if (loading.signal.aborted) return;
    medium.failure = error.message;
    onChange(medium);
  }

  async function streamClip() {
    if (!window.MediaSource?.isTypeSupported(CLIP_TYPE)) throw new Error("This browser cannot play H.264 video.");
    [isClip, zero] = [true, -from];
    const stream = new MediaSource();
    element.src = URL.createObjectURL(stream);
    const event = (target, name) => new Promise((resolve) => target.addEventListener(name, resolve, { once: true }));
    await event(stream, "sourceopen");
    URL.revokeObjectURL(element.src);
    stream.duration = to - from;
    const buffer = stream.addSourceBuffer(CLIP_TYPE);
    const url = server.urlOf("clip", { video: video.id, from: Math.max(startS + from, 0), to: startS + to });
    const reader = (await server.request(url, { signal: loading.signal })).body.getReader();
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      buffer.appendBuffer(piece.value);
      await event(buffer, "updateend");
    }
    stream.endOfStream();
  }

  // Half a frame on, so that rounding cannot bring up the picture before.
  const goToWanted = () => (element.currentTime = Math.min(zero + wanted + frameLength / 2, element.duration));

  function resume() {
    if (playingAt === null) return;
    element.playbackRate = playingAt;
    element.play().catch((error) => {
      if (error.name !== "NotAllowedError" || element.muted) return;
      element.muted = true; // a browser may refuse sound until the user has touched the page
      resume();
    });
  }

  const medium = {
    element,
    footage,
    startS,
    frameLength,
    failure: null,
    pictured: () => (element.requestVideoFrameCallback ? pictured : element.readyState > 1 ? medium.time() : null),
    time: () => (element.readyState && !element.seeking ? element.currentTime - zero : wanted),
    isAtEnd: () => element.ended && !element.seeking,
    seek(time) {
      wanted = time;
      if (element.readyState) goToWanted();
    },
    play(rate) {
      playingAt = rate;
      resume();
    },
    pause() {
      playingAt = null;
      element.pause();
    },
    close() {
      loading.abort();
      element.removeAttribute("src");
      element.load();
      element.remove();
    },
  };
  element.addEventListener("loadedmetadata", () => {
    goToWanted();
    resume();
  });
  // A browser may not report the picture that a paused seek brings up.
  element.addEventListener("seeked", () => {
    if (pictured === null || Math.abs(pictured - wanted) > 0.75 * frameLength) pictured = Math.round(wanted / frameLength) * frameLength;
    onChange(medium);
  });
  element.addEventListener("error", () => {
    if (isClip) fail(new Error("This browser could not play the video."));
    else if (!loading.signal.aborted) streamClip().catch(fail);
  });
  watchPictures();
  if (footage.native) [element.src, zero] = [server.urlOf("file", { video: video.id }), startS];
  else streamClip().catch(fail);
  return medium;
}
