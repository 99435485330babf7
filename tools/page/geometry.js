// A draw's positions after the division by w. The inner square is the viewport.
class Geometry {
  static maxPrimitives = 20000;

  constructor(canvas, onChoose) {
    Object.assign(this, {canvas, context: canvas.getContext("2d"), rows: []});
    canvas.onclick = (event) => {
      let [nearest, least] = [null, Infinity];
      for (const row of this.rows) {
        const [x, y] = this.project(row);
        const distance = Math.hypot(x - event.offsetX, y - event.offsetY);
        if (distance < least) [nearest, least] = [row, distance];
      }
      if (nearest) onChoose(nearest);
    };
  }

  project(row) {
    const [x, y, , w] = row[POSITION];
    const size = this.canvas.width;
    return w > 0 && hasFinitePosition(row) ? [(0.5 + 0.45 * x / w) * size, (0.5 + 0.45 * y / w) * size] : [NaN, NaN];
  }

  // The vertex numbers of one instance's lines or triangles.
  static primitives(draw) {
    const length = Math.min(draw.count, Geometry.maxPrimitives * 3);
    const order = draw.indices ? draw.order.slice(0, length) : Array.from({length}, (_, n) => draw.first + n);
    const corners = {LINE: 2, TRIANGLE: 3}[draw.topology.split("_")[0]];
    const primitives = [];
    let run = [];
    for (const vertex of order) {
      run = vertex === null || !corners ? [] : [...run, vertex];
      if (run.length !== corners) continue;
      primitives.push(run);
      run = draw.topology.endsWith("LIST") ? [] : draw.topology.endsWith("FAN") ? [run[0], run[2]] : run.slice(1);
    }
    return primitives;
  }

  outline(draw) {
    const instances = new Map();
    for (const row of draw.rows) {
      const key = row[INSTANCE] * 32 + row[VIEW];
      if (!instances.has(key)) instances.set(key, new Map());
      instances.get(key).set(row[VERTEX], row);
    }
    const primitives = Geometry.primitives(draw);
    let budget = Geometry.maxPrimitives;
    for (const vertices of instances.values()) {
      for (const primitive of primitives) {
        if (budget-- <= 0) return;
        const rows = primitive.map((vertex) => vertices.get(vertex));
        if (!rows.every(Boolean)) continue;
        this.context.strokeStyle = rows.some(hasFault) ? "#ff6b5e" : "#6fbf8b";
        this.context.beginPath();
        for (const row of rows) this.context.lineTo(...this.project(row));
        this.context.closePath();
        this.context.stroke();
      }
    }
  }

  show(draw) {
    const {context, canvas: {width}} = this;
    this.rows = draw.rows;
    context.clearRect(0, 0, width, width);
    context.strokeStyle = "#4a5563";
    context.strokeRect(width * 0.05, width * 0.05, width * 0.9, width * 0.9);
    this.outline(draw);
    this.picture = context.getImageData(0, 0, width, width);
    for (const faults of [false, true]) {
      for (const row of draw.rows) {
        const [x, y] = this.project(row).map(Math.floor);
        if (hasFault(row) !== faults || !(x >= 0 && x < width && y >= 0 && y < width)) continue;
        this.picture.data.set(faults ? [255, 107, 94, 255] : [220, 240, 226, 255], (y * width + x) * 4);
      }
    }
    this.choose(null);
  }

  choose(row) {
    this.context.putImageData(this.picture, 0, 0);
    if (!row) return;
    this.context.strokeStyle = "#ffd84d";
    this.context.beginPath();
    this.context.arc(...this.project(row), 6, 0, 2 * Math.PI);
    this.context.stroke();
  }
}

