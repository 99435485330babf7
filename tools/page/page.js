// Joins the parts: choosing a draw shows it, and choosing a vertex anywhere shows it everywhere.
const trace = JSON.parse(byId("data").textContent);
const drawList = new Table(byId("draws"), showDraw);
const rowList = new Table(byId("rows"), showRow);
const geometry = new Geometry(byId("geometry"), showRow);
let current = null;

const drawTitle = (draw) => [`draw ${draw.draw}`, draw.labels.join(" > ")].join(" ");
const rounded = (values) => values.map((value) => Number.isFinite(value) && value % 1 ? +value.toPrecision(4) : value);
const hasError = (draw) => draw.messages.some(({severity}) => severity === "error");

function cellsOf(row) {
  return [
    ...[INSTANCE, VERTEX].map((member) => element("div", "narrow", row[member])),
    ...row[FETCHES].map((fetch) => element("div", fetch[FAULT] ? "wide fault" : "wide",
                                           `[${fetch[ELEMENT]}] ${rounded(fetch[VALUE]).join(", ")} ${fetch[FAULT]}`)),
    element("div", hasFinitePosition(row) ? "wide" : "wide fault", rounded(row[POSITION]).join(", ")),
  ];
}

function listRows() {
  const faulty = current.rows.filter(hasFault);
  const head = element("div", "row head", element("div", "narrow", "instance"), element("div", "narrow", "vertex"),
                       ...[...current.attributes.map(attributeTitle), "position"].map((t) => element("div", "wide", t)));
  rowList.show(byId("only-faults").checked ? faulty : current.rows, cellsOf, head);
  byId("count").textContent = `(${faulty.length} of ${current.rows.length} vertices)`;
  showRow(faulty[0] ?? rowList.items[0]);
}

function showRow(row) {
  if (row && byId("only-faults").checked && !hasFault(row)) byId("only-faults").click();
  rowList.choose(row);
  geometry.choose(row);
  byId("selected").textContent = !row ? "" : [
    `instance ${row[INSTANCE]}, vertex ${row[VERTEX]}, view ${row[VIEW]}: position (${row[POSITION].join(", ")})`,
    ...row[FETCHES].map((fetch, n) => `${attributeTitle(current.attributes[n])}: element ${fetch[ELEMENT]}, ` +
        `offset ${fetch[OFFSET]}, bytes ${fetch[BYTES]} = (${fetch[VALUE].join(", ")}) ${fetch[FAULT]}`),
  ].join("\n");
}

function showDraw(draw) {
  current = draw;
  drawList.choose(draw);
  byId("title").textContent = drawTitle(draw);
  byId("call").textContent = `${draw.command}: ${draw.count} ${draw.indices ? "indices" : "vertices"} from ` +
      `${draw.first}, ${draw.instance_count} instances from ${draw.first_instance}, ${draw.topology}` +
      (draw.pipeline ? `, pipeline "${draw.pipeline}"` : "");
  const messages = draw.messages.map(
      ({severity, text, rule}) => element("pre", severity === "error" ? "error" : "note", `${text}\n  ${rule}`));
  byId("messages").replaceChildren(element("h3", "", "Messages"), ...(messages.length ? messages : ["None."]));
  byId("bindings").replaceChildren(...draw.bindings.map((binding) => bindingPanel(draw, binding, showRow)));
  geometry.show(draw);
  listRows();
}

byId("name").textContent = document.title = trace.name;
byId("warnings").append(...trace.warnings.map((warning) => element("p", "", warning)));
byId("only-faults").onchange = () => current && listRows();
drawList.show(trace.draws, (draw) => [element("div", hasError(draw) ? "fault" : "", drawTitle(draw))]);
if (trace.draws.length) showDraw(trace.draws.find(hasError) ?? trace.draws[0]);
else byId("title").textContent = "The trace has no draws.";
