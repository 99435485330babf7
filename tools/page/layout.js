// One binding: where its attributes lie in an element, and which instances read which element.
class BindingPanel {
  constructor(draw, binding, onChoose) {
    Object.assign(this, {draw, binding, onChoose});
    this.columns = draw.attributes.flatMap((attribute, n) => attribute.binding === binding.binding ? [n] : []);
    this.reading = element("span", "quiet reading");
    const buffer = binding.buffer === null ? "no buffer" : binding.buffer ? `"${binding.buffer}"` : "unnamed";
    const rate = binding.rate === "instance" ? `divisor ${binding.divisor}` : "per vertex";
    this.root = element("div", "binding", element("p", "bar", element(
        "span", "", element("b", "", `binding ${binding.binding} ${buffer}`),
        ` ${binding.size} bytes${binding.offset ? ` from ${binding.offset}` : ""}, stride ${binding.stride}, ${rate}`),
        this.reading), this.byteLayout());
    if (binding.rate === "instance" && this.columns.length && draw.rows.length) this.addStrip();
  }

  // Attributes that overlap get lines of their own, and bytes that none reads are hatched.
  byteLayout() {
    const attributes = this.columns.map((n) => this.draw.attributes[n]);
    const extent = Math.max(1, this.binding.stride, ...attributes.map(({offset, size}) => offset + size));
    const ends = [];
    this.boxes = [...this.columns].sort((a, b) => this.draw.attributes[a].offset - this.draw.attributes[b].offset)
        .map((column) => {
          const attribute = this.draw.attributes[column];
          const {offset, size, format} = attribute;
          const free = ends.findIndex((end) => end <= offset);
          const line = free < 0 ? ends.length : free;
          ends[line] = offset + size;
          const name = attribute.name || `location ${attribute.location}`;
          const box = element("div", "", `${offset}..${offset + size - 1} ${name} ${format}`);
          box.title = box.textContent;
          Object.assign(box.style, {left: 100 * offset / extent + "%", width: 100 * size / extent + "%",
                                    top: line * 18 + "px"});
          return {column, box};
        });
    const layout = element("div", "bytes", ...this.boxes.map(({box}) => box));
    layout.style.height = ends.length * 18 + "px";
    return layout;
  }

  // Instances run from left to right, and each block is those that read one element.
  addStrip() {
    const runs = new Map();
    this.firstRows = new Map();
    for (const row of this.draw.rows) {
      if (this.firstRows.has(row[INSTANCE])) continue;
      this.firstRows.set(row[INSTANCE], row);
      const read = row[FETCHES][this.columns[0]][ELEMENT];
      const fault = this.columns.some((n) => row[FETCHES][n][FAULT]);
      if (!runs.has(read)) runs.set(read, {read, fault, start: this.firstRows.size - 1});
      runs.get(read).end = this.firstRows.size;
    }
    this.runs = [...runs.values()];
    this.instances = [...this.firstRows.keys()];
    this.strip = element("canvas", "strip");
    this.strip.title = "Which instances read which element";
    this.strip.onclick = (event) => {
      const place = Math.floor(Math.max(0, event.offsetX / this.strip.clientWidth) * this.instances.length);
      this.onChoose(this.firstRows.get(this.instances[place] ?? this.instances.at(-1)));
    };
    new ResizeObserver(() => this.paintStrip()).observe(this.strip);
    this.root.append(element("div", "instances", element("span", "quiet", `instance ${this.instances[0]}`), this.strip,
                             element("span", "quiet", this.instances.at(-1))));
  }

  paintStrip() {
    const context = freshContext(this.strip);
    const step = this.strip.clientWidth / this.instances.length;
    Object.assign(context, {font: "11px ui-monospace, monospace", textAlign: "center"});
    context.fillStyle = "#dbe3ee";
    context.fillRect(0, 0, this.strip.clientWidth, 18);
    const longest = String(this.runs.at(-1).read).length;
    let painted = 0;
    for (const {read, fault, start, end} of this.runs) {
      const [left, width] = [start * step, (end - start) * step];
      if (fault && left + width > painted) {
        context.fillStyle = "#f5b1ab";
        context.fillRect(Math.floor(left), 0, Math.ceil(width) + 1, 18);
        painted = Math.floor(left) + 1;
      }
      if (width < 3) continue;
      context.clearRect(left, 0, 1, 18);
      const [first, last] = [this.instances[start], this.instances[end - 1]];
      const label = [`${first === last ? first : `${first}-${last}`}→[${read}]`, `[${read}]`, `${read}`]
          .find((text) => context.measureText(text.padEnd(longest, "0")).width + 2 < width);
      context.fillStyle = "#1d232b";
      context.fillText(label ?? "", left + width / 2, 13);
    }
    const chosen = this.instances.indexOf(this.row?.[INSTANCE]);
    context.fillStyle = "#1f62c9";
    if (chosen >= 0) context.fillRect(chosen * step, step < 3 ? 0 : 15, Math.max(step, 2), 18);
  }

  choose(row) {
    this.row = row;
    for (const {column, box} of this.boxes) box.className = row?.[FETCHES][column][FAULT] ? "fault" : "";
    const read = row?.[FETCHES][this.columns[0]]?.[ELEMENT];
    const {first_instance: first} = this.draw;
    this.reading.textContent = read === undefined ? ""
        : this.binding.rate !== "instance" ? `vertex ${row[VERTEX]} reads [${read}]`
        : this.binding.divisor > 1 ? `${first} + (${row[INSTANCE]} - ${first}) / ${this.binding.divisor} = [${read}]`
        : `instance ${row[INSTANCE]} reads [${read}]`;
    if (this.strip) this.paintStrip();
  }
}
