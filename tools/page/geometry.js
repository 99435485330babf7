// A draw's positions after the division by w, with y downwards as in Vulkan. The grey frame is the viewport.
class Geometry {
  // A larger draw has only an even sample of its primitives outlined. Every vertex gets its dot.
  static maxPrimitives = 5000;

  constructor(canvas, onChoose) {
    Object.assign(this, {canvas, rows: []});
    canvas.onclick = (event) => {
      let [nearest, least] = [null, Infinity];
      for (const row of this.isMadeLater ? [] : this.rows) {
        const [x, y] = this.project(row);
        const distance = Math.hypot(x - event.offsetX, y - event.offsetY);
        if (distance < least) [nearest, least] = [row, distance];
      }
      if (nearest) onChoose(nearest);
    };
  }

  // Not a number for a vertex that is behind the eye or not finite.
  static divide(row) {
    const [x, y, , w] = row[POSITION];
    return w > 0 && hasFinitePosition(row) ? [x / w, y / w] : [NaN, NaN];
  }

  static isClipped(row) {
    const [x, y, z, w] = row[POSITION];
    return !(Math.abs(x) <= w && Math.abs(y) <= w && z >= 0 && z <= w);
  }

  // What reaches the rasteriser: the draw's own rows, or one for each corner of the primitives that a later stage made.
  static rowsOf(draw) {
    return draw.last_stage ? draw.primitives.flat().map((position, n) => [0, n, 0, position, []]) : draw.rows;
  }

  place([x, y]) {
    const {middle, centre, scale} = this;
    return [middle + (x - centre[0]) * scale, middle + (y - centre[1]) * scale];
  }

  project(row) {
    return this.place(Geometry.divide(row));
  }

  frame(fits) {
    const [low, high] = [[Infinity, Infinity], [-Infinity, -Infinity]];
    for (const row of fits ? this.rows : []) {
      Geometry.divide(row).forEach((value, axis) => {
        if (value < low[axis]) low[axis] = value;
        if (value > high[axis]) high[axis] = value;
      });
    }
    const isEmpty = low[0] > high[0];
    this.middle = this.canvas.clientWidth / 2;
    this.centre = isEmpty ? [0, 0] : [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2];
    this.scale = 1.84 * this.middle / (isEmpty ? 2 : Math.max(high[0] - low[0], high[1] - low[1]) || 2);
  }

  // The vertex numbers of one instance's lines or triangles. The trace may end before the draw does.
  static primitives(draw) {
    let next = 0;
    if (draw.last_stage) return draw.primitives.map((positions) => positions.map(() => next++));
    const length = Math.min(draw.count, draw.rows.length);
    const order = draw.indices ? draw.order : Array.from({length}, (_, n) => draw.first + n);
    const corners = draw.topology.startsWith("LINE") ? 2 : draw.topology.startsWith("TRIANGLE") ? 3 : 0;
    // With adjacency, a line is the middle two of four vertices, and a triangle is every other one of six.
    const isAdjacent = draw.topology.endsWith("ADJACENCY");
    const members = !isAdjacent ? [0, 1, 2].slice(0, corners) : corners === 2 ? [1, 2] : [0, 2, 4];
    const step = isAdjacent && corners === 3 ? 2 : 1;
    const primitives = [];
    let run = [];
    for (const vertex of corners ? order : []) {
      run = vertex === null ? [] : [...run, vertex];
      if (run.length !== (isAdjacent ? 2 * corners : corners)) continue;
      primitives.push(members.map((member) => run[member]));
      run = draw.topology.includes("LIST") ? [] : draw.topology.endsWith("FAN") ? [run[0], run[2]] : run.slice(step);
    }
    return primitives;
  }

  // `vertices` has one instance's rows by their vertex numbers.
  outline(vertices, primitives, colourOf) {
    const {context} = this;
    for (const primitive of primitives) {
      const rows = primitive.map((vertex) => vertices.get(vertex));
      const points = rows.every(Boolean) ? rows.map((row) => this.project(row)) : [[NaN]];
      if (points.some(([x]) => Number.isNaN(x))) continue;
      context.strokeStyle = colourOf(rows);
      context.fillStyle = colourOf(rows) + "40";
      context.beginPath();
      for (const point of points) context.lineTo(...point);
      context.closePath();
      context.fill();
      context.stroke();
    }
  }

  plot() {
    const {width, height} = this.canvas;
    this.picture = this.context.getImageData(0, 0, width, height);
    const size = Math.round((this.rows.length > 3000 ? 1 : 2) * devicePixelRatio);
    for (const [faults, colour] of [[false, [190, 230, 203, 255]], [true, [255, 107, 94, 255]]]) {
      for (const row of this.rows) {
        if (hasFault(row) !== faults) continue;
        const [x, y] = this.project(row).map((value) => Math.round(value * devicePixelRatio - size / 2));
        if (!(x >= 0 && x + size <= width && y >= 0 && y + size <= height)) continue;
        for (let n = 0; n < size * size; ++n) {
          this.picture.data.set(colour, ((y + Math.floor(n / size)) * width + x + n % size) * 4);
        }
      }
    }
  }

  show(draw, fits) {
    Object.assign(this, {rows: Geometry.rowsOf(draw), isMadeLater: Boolean(draw.last_stage),
                         context: freshContext(this.canvas), primitives: Geometry.primitives(draw)});
    this.frame(fits);
    this.context.strokeStyle = "#66728199";
    this.context.strokeRect(...this.place([-1, -1]), 2 * this.scale, 2 * this.scale);
    const instances = new Map();
    for (const row of this.primitives.length ? this.rows : []) {
      const key = `${row[INSTANCE]} ${row[VIEW]}`;
      if (!instances.has(key)) instances.set(key, new Map());
      instances.get(key).set(row[VERTEX], row);
    }
    const total = instances.size * this.primitives.length;
    const meshes = [...instances.values()];
    for (let n = 0; n < total; n += Math.max(1, total / Geometry.maxPrimitives)) {
      const primitive = this.primitives[Math.floor(n) % this.primitives.length];
      this.outline(meshes[Math.floor(n / this.primitives.length)], [primitive],
                   (rows) => rows.some(hasFault) ? "#ff6b5e" : "#6fbf8b");
    }
    this.plot();
  }

  // Marks the vertex, and the primitives that it belongs to.
  choose(row) {
    this.context.putImageData(this.picture, 0, 0);
    if (!row || this.isMadeLater) return;
    const fellows = this.rows.filter((other) => other[INSTANCE] === row[INSTANCE] && other[VIEW] === row[VIEW]);
    const own = this.primitives.filter((primitive) => primitive.includes(row[VERTEX])).slice(0, 100);
    this.outline(new Map(fellows.map((other) => [other[VERTEX], other])), own, () => "#ffd84d");
    this.context.strokeStyle = "#ffd84d";
    this.context.beginPath();
    this.context.arc(...this.project(row), 6, 0, 2 * Math.PI);
    this.context.stroke();
  }
}
