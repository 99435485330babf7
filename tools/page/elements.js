// Text from the trace enters the page only here and through textContent, so it is never parsed as HTML.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

const byId = (id) => document.getElementById(id);

// Clears a canvas, and gives a context that draws sharply in CSS pixels.
function freshContext(canvas) {
  canvas.width = Math.max(1, canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.max(1, canvas.clientHeight * devicePixelRatio);
  const context = canvas.getContext("2d", {willReadFrequently: true});
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}

// The members of a row and of a fetch, as tools/trace/reader.cpp packs them.
const [INSTANCE, VERTEX, VIEW, POSITION, FETCHES] = [0, 1, 2, 3, 4];
const [ELEMENT, OFFSET, BYTES, VALUE, FAULT] = [0, 1, 2, 3, 4];

const hasFinitePosition = (row) => row[POSITION].every(Number.isFinite);
const hasFault = (row) => !hasFinitePosition(row) || row[FETCHES].some((fetch) => fetch[FAULT]);
const attributeTitle = (attribute) => `${attribute.location} ${attribute.name}`.trim();
const counted = (count, one, many = one + "s") => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
