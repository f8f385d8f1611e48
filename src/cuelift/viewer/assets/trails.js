// The balls' trails over the video, through the camera of the picture on show.
const drawTrails = (() => {
  const NEAREST_MM = 200; // from the camera; what is nearer, or behind it, is not drawn
  const canvas = byId("trails");

  // A 3 x 4 matrix from millimetres to pixels, or null if no camera is on the table. A moving one is linear between its keys.
  function cameraAt({ views, frameLength }, time) {
    const keys = views.find(([from, to]) => time > from - frameLength / 2 && time < to + frameLength / 2)?.[2];
    if (!keys) return null;
    const later = keys.findIndex(([at]) => at >= time);
    if (later <= 0) return keys.at(later)[1];
    const [[from, first], [to, last]] = keys.slice(later - 1);
    return first.map((value, place) => value + ((last[place] - value) * (time - from)) / (to - from));
  }

  function projection(camera, height) {
    const scale = Math.hypot(...camera.slice(8, 11));
    return ({ x, y }, z = height) => {
      const [u, v, depth] = [0, 4, 8].map((row) => camera[row] * x + camera[row + 1] * y + camera[row + 2] * z + camera[row + 3]);
      return depth / scale > NEAREST_MM ? [u / depth + 0.5, v / depth + 0.5] : null;
    };
  }

  function stroke(pen, path, paint, width) {
    for (const [style, lineWidth] of [["#0007", 1.8 * width], [paint, width]]) {
      Object.assign(pen, { strokeStyle: style, lineWidth }).stroke(path);
    }
  }

  function drawWay(pen, project, { colour, potted, points }, time, radius, width) {
    const passed = pointsUntil(points, time);
    const pixels = passed.map((point) => project(point));
    const paths = season.dashes.map(() => new Path2D());
    for (let place = 1; place < passed.length; place++) {
      if (!pixels[place - 1] || !pixels[place]) continue;
      const path = paths[passed[place].link];
      if (place === 1 || passed[place - 1].link !== passed[place].link || !pixels[place - 2]) path.moveTo(...pixels[place - 1]);
      path.lineTo(...pixels[place]);
    }
    const dashes = [[], [4 * width, 3 * width], [0.1, 3 * width]];
    paths.forEach((path, link) => {
      pen.setLineDash(dashes[link]);
      stroke(pen, path, season.paint[colour], width);
    });
    pen.setLineDash([]);
    // A ring marks the ball while it rolls, where it was measured.
    const [here, centre] = [passed.at(-1), pixels.at(-1)];
    const edges = [project({ x: here.x + radius, y: here.y }), project({ x: here.x, y: here.y + radius }), project(here, 2 * radius)];
    if (passed.length < 2 || here.link === UNSEEN || (potted && here === points.at(-1)) || !centre || edges.includes(null)) return;
    const ring = new Path2D();
    // Three radii at right angles give twice the square of the ball's radius in the picture, from any side.
    ring.arc(...centre, 1.5 * Math.sqrt(sumOf(edges.map(([x, y]) => (x - centre[0]) ** 2 + (y - centre[1]) ** 2)) / 2), 0, 2 * Math.PI);
    stroke(pen, ring, season.paint[colour], 0.7 * width);
  }

  return (medium, ways, radius) => {
    [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
    const time = medium?.pictured() ?? null;
    const camera = time === null ? null : cameraAt(medium.footage, medium.startS + time);
    if (!camera) return;
    const [pen, [width, height]] = [canvas.getContext("2d"), medium.footage.size];
    pen.scale(canvas.width / width, canvas.height / height);
    pen.lineCap = pen.lineJoin = "round";
    const lineWidth = Math.max(height / 260, (1.5 * height) / canvas.clientHeight);
    for (const way of ways) drawWay(pen, projection(camera, radius), way, time, radius, lineWidth);
  };
})();
