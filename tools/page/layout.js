// Each binding: where its attributes lie in an element, and which instances read which element.
const maxRuns = 48;

function byteLayout(binding, attributes) {
  const extent = Math.max(binding.stride, ...attributes.map((attribute) => attribute.offset + attribute.size));
  return element("div", "bytes", ...attributes.map((attribute) => {
    const range = `${attribute.offset}..${attribute.offset + attribute.size - 1}`;
    const box = element("div", "", `${range} ${attribute.name} ${attribute.format}`);
    box.title = box.textContent;
    box.style.left = 100 * attribute.offset / extent + "%";
    box.style.width = 100 * attribute.size / extent + "%";
    return box;
  }));
}

function instanceRuns(draw, binding, onChoose) {
  const columns = draw.attributes.flatMap((attribute, n) => attribute.binding === binding.binding ? [n] : []);
  const runs = new Map();
  for (const row of draw.rows) {
    const read = row[FETCHES][columns[0]][ELEMENT];
    if (!runs.has(read)) runs.set(read, {read, row, fault: columns.some((n) => row[FETCHES][n][FAULT])});
    runs.get(read).last = row[INSTANCE];
  }
  // Of a long list: its start, and where its faults begin.
  const all = [...runs.values()];
  const faulty = all.filter((run) => run.fault).slice(0, maxRuns / 2);
  const shown = all.filter((run, n) => all.length <= maxRuns / 2 || n < maxRuns / 6 || faulty.includes(run));
  const buttons = shown.map(({read, row, last, fault}) => {
    const instances = row[INSTANCE] === last ? last : `${row[INSTANCE]}-${last}`;
    const button = element("button", fault ? "fault" : "", `${instances}→${read}`);
    button.onclick = () => onChoose(row);
    return button;
  });
  const more = all.length > shown.length ? `and ${all.length - shown.length} more` : "";
  return element("div", "runs", "instance→element", ...buttons, more);
}

function bindingPanel(draw, binding, onChoose) {
  const buffer = binding.buffer === null ? "no buffer" : binding.buffer ? `"${binding.buffer}"` : "unnamed";
  const rate = binding.rate === "instance" ? `divisor ${binding.divisor}` : "per vertex";
  return element("div", "binding", element("b", "", `${binding.binding} ${buffer}`),
                 ` ${binding.size} bytes from ${binding.offset}, stride ${binding.stride}, ${rate}`,
                 byteLayout(binding, draw.attributes.filter((attribute) => attribute.binding === binding.binding)),
                 binding.rate === "instance" ? instanceRuns(draw, binding, onChoose) : "");
}

