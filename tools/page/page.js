// Joins the parts: choosing a draw shows it, and choosing a vertex anywhere shows it everywhere.
const trace = JSON.parse(byId("data").textContent);
const drawList = new Table(byId("draws"), showDraw);
const rowList = new Table(byId("rows"), showRow);
const geometry = new Geometry(byId("geometry"), showRow);
const current = {draw: null, row: null, panels: []};

const drawTitle = (draw) => `draw ${draw.draw} ${draw.labels.join(" > ")}`.trim();
const hasError = (draw) => draw.messages.some(({severity}) => severity === "error");
const rounded = (values) =>
    values.map((value) => Number.isFinite(value) && value % 1 ? +value.toPrecision(4) : value).join(", ");

// Each has a title, and gives a row's text and whether that is a fault.
function columnsOf(draw) {
  const number = (title, member) => ({title, isNumber: true, read: (row) => [row[member]]});
  const fetched = (attribute, n) => ({
    title: attributeTitle(attribute),
    read: ({[FETCHES]: {[n]: fetch}}) =>
        [`[${fetch[ELEMENT]}] ${rounded(fetch[VALUE])} ${fetch[FAULT] ?? ""}`.trim(), fetch[FAULT]],
  });
  const columns = [
    ...(draw.rows.some((row) => row[VIEW]) ? [number("view", VIEW)] : []),
    number("instance", INSTANCE), number("vertex", VERTEX), ...draw.attributes.map(fetched),
    {title: "position", read: (row) => [rounded(row[POSITION]), !hasFinitePosition(row)]},
  ];
  // A sample of the rows decides the widths. Whatever is cut off shows in full below the table.
  const step = Math.max(1, draw.rows.length / 500);
  const sample = [draw.rows.find(hasFault), draw.rows.at(-1),
                  ...Array.from({length: 500}, (_, n) => draw.rows[Math.floor(n * step)])].filter(Boolean);
  for (const column of columns) {
    const lengths = sample.map((row) => String(column.read(row)[0]).length);
    column.width = Math.max(Math.min(column.title.length, 30), ...lengths) + 1 + "ch";
  }
  return columns;
}

function cell(column, text, isFault) {
  const made = element("div", column.isNumber ? "number" : isFault ? "fault" : "", text);
  made.style.width = column.width;
  return made;
}

function listRows() {
  const {rows} = current.draw;
  const faulty = rows.filter(hasFault);
  const columns = columnsOf(current.draw);
  const head = element("div", "row head", ...columns.map((column) => cell(column, column.title)));
  rowList.show(byId("only-faults").checked ? faulty : rows,
               (row) => columns.map((column) => cell(column, ...column.read(row))), head);
  byId("count").textContent = `${faulty.length.toLocaleString("en")} of ${counted(rows.length, "vertex", "vertices")}`;
}

function showRow(row) {
  if (row && byId("only-faults").checked && !hasFault(row)) {
    byId("only-faults").checked = false;
    listRows();
  }
  current.row = row;
  for (const part of [rowList, geometry, ...current.panels]) part.choose(row);
  byId("selected").textContent = !row ? "" : [
    `instance ${row[INSTANCE]}, vertex ${row[VERTEX]}: position (${row[POSITION].join(", ")})`,
    ...row[FETCHES].map((fetch, n) => `${attributeTitle(current.draw.attributes[n])}: element ${fetch[ELEMENT]}, ` +
        `offset ${fetch[OFFSET]}, bytes ${fetch[BYTES].replace(/.{8}\B/g, "$& ")} = (${fetch[VALUE].join(", ")}) ` +
        (fetch[FAULT] ?? "")),
  ].join("\n");
}

function showFirstRow() {
  showRow(rowList.items.find(hasFault) ?? rowList.items[0]);
}

function callOf(draw) {
  const {indices} = draw;
  const source = !indices ? "" : (indices.buffer ? ` in "${indices.buffer}"` : "") +
      (indices.vertex_offset ? `, vertexOffset ${indices.vertex_offset}` : "");
  const count = indices ? counted(draw.count, "index", "indices") : counted(draw.count, "vertex", "vertices");
  return `${draw.command}: ${count} from ${draw.first}${source}, ${counted(draw.instance_count, "instance")} from ` +
      `${draw.first_instance}, ${draw.topology}` + (draw.pipeline ? `, pipeline "${draw.pipeline}"` : "") +
      (draw.last_stage ? `; drawn: ${counted(draw.primitives.length, "primitive")} from the ${draw.last_stage} shader`
                       : "");
}

// What is switched off is left out.
function stateOf({state = {}}) {
  const {viewport, scissor, depth_compare: compare, ...rest} = state;
  return Object.entries({viewport, scissor, ...rest, depth_compare: state.depth_test && compare})
      .filter(([, value]) => value)
      .map(([name, value]) => `${name.replaceAll("_", " ")} ${value === true ? "on" : [value].flat().join(" ")}`)
      .join(", ");
}

function showDraw(draw) {
  current.draw = draw;
  current.panels = draw.bindings.map((binding) => new BindingPanel(draw, binding, showRow));
  drawList.choose(draw);
  byId("title").textContent = drawTitle(draw);
  byId("call").textContent = callOf(draw);
  byId("state").textContent = stateOf(draw);
  byId("messages").replaceChildren();
  for (const {severity, text, rule} of draw.messages) {
    const message = `${severity}: ${text}` + (rule && severity === "error" ? `\n  ${rule}` : "");
    byId("messages").append(element("pre", severity === "error" ? "error" : "note", message));
  }
  byId("bindings").replaceChildren(...current.panels.map((panel) => panel.root));
  if (!current.panels.length) byId("bindings").append(element("p", "quiet", "This draw fetches no attributes."));
  geometry.show(draw, byId("fit").checked);
  const clipped = geometry.rows.filter(Geometry.isClipped).length;
  byId("unseen").textContent = clipped ? `${counted(clipped, "vertex", "vertices")} outside the view volume` : "";
  listRows();
  showFirstRow();
}

function listDraws() {
  const noted = trace.draws.filter((draw) => draw.messages.length);
  byId("draw-count").textContent = `${noted.length.toLocaleString("en")} of ${counted(trace.draws.length, "draw")}`;
  drawList.show(byId("only-messages").checked ? noted : trace.draws, (draw) => [
    element("div", "", draw.labels.length || !draw.pipeline ? drawTitle(draw) : `draw ${draw.draw} ${draw.pipeline}`),
    !draw.messages.length ? "" : hasError(draw) ? element("div", "fault", "error") : element("div", "noted", "note"),
  ]);
  drawList.choose(current.draw);
}

byId("name").textContent = document.title = trace.name;
for (const warning of trace.warnings) byId("warnings").append(element("p", "", warning));
byId("only-messages").onchange = listDraws;
byId("only-faults").onchange = () => {
  listRows();
  rowList.items.includes(current.row) ? showRow(current.row) : showFirstRow();
};
byId("fit").onchange = () => {
  geometry.show(current.draw, byId("fit").checked);
  geometry.choose(current.row);
};
listDraws();
if (trace.draws.length) {
  document.querySelector("main").className = "has-draw";
  showDraw(trace.draws.find(hasError) ?? trace.draws[0]);
} else {
  byId("title").textContent = "The trace has no draws.";
}
