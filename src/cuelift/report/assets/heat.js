// Where the cue ball was, over the listed shots. Tables of other sizes are scaled to the first.
(() => {
  const CELL_MM = 20;
  const SPREAD_CELLS = 2.6; // about a ball's width
  const RAMP = [[110, 30, 110, 0], [170, 45, 105, 170], [232, 90, 60, 225], [250, 170, 50, 245], [255, 246, 180, 255]];
  const { width, length } = season.tables[0];
  const [columns, rows] = [Math.round(length / CELL_MM), Math.round(width / CELL_MM)];
  const canvas = html("canvas", { width: columns, height: rows });
  const image = svg("image", { x: -length / 2, y: -width / 2, width: length, height: width, preserveAspectRatio: "none" });
  const table = emptyTable(season.tables[0]);
  table.layer.append(image);
  byId("heat-table").append(table.drawing);
  const stops = RAMP.map(([red, green, blue, alpha]) => `rgb(${red} ${green} ${blue} / ${alpha / 255})`);
  byId("scale").querySelector("i").style.background = `linear-gradient(90deg, ${stops.join(",")})`;
  const reach = Math.ceil(3 * SPREAD_CELLS);
  const bell = Array.from({ length: reach + 1 }, (_, cells) => Math.exp(-0.5 * (cells / SPREAD_CELLS) ** 2));
  let listed = [];

  // Smooths along one axis. What would spill over a cushion is folded back, so that the edges are not dimmed.
  function smoothed(counts, stride, size) {
    return counts.map((_, cell) => {
      const place = Math.floor(cell / stride) % size;
      let sum = 0;
      for (let other = place - reach; other <= place + reach; other++) {
        const folded = other < 0 ? -other - 1 : other >= size ? 2 * size - other - 1 : other;
        sum += bell[Math.abs(other - place)] * counts[cell + (folded - place) * stride];
      }
      return sum;
    });
  }

  function draw() {
    const column = shots[byId("moment").value];
    const places = listed.filter((shot) => column[shot]);
    const counts = new Float32Array(columns * rows);
    const cell = (mm, span, cells) => Math.min(Math.max(Math.floor((mm / span + 0.5) * cells), 0), cells - 1);
    for (const shot of places) {
      const [[x, y], own] = [column[shot], tableOf(shot)];
      counts[cell(x, own.width, rows) * columns + cell(y, own.length, columns)]++;
    }
    const density = smoothed(smoothed(counts, 1, columns), columns, rows);
    const peak = density.reduce((a, b) => Math.max(a, b), 1e-9);
    const pixels = new ImageData(columns, rows);
    density.forEach((value, at) => {
      const level = (value / peak) * (RAMP.length - 1);
      const below = Math.min(Math.floor(level), RAMP.length - 2);
      pixels.data.set(RAMP[below].map((from, channel) => from + (RAMP[below + 1][channel] - from) * (level - below)), 4 * at);
    });
    canvas.getContext("2d").putImageData(pixels, 0, 0);
    image.setAttribute("href", canvas.toDataURL());
    byId("heat-count").textContent = `${counted(places.length, "shot")}, as filtered in the list`;
  }

  byId("moment").addEventListener("change", draw);
  on("listed", (shown) => {
    listed = shown;
    draw();
  });
})();
