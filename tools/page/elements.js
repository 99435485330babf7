// Text from the trace enters the page only here and through textContent, so it is never parsed as HTML.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

const byId = (id) => document.getElementById(id);

// The members of a row and of a fetch, as trace.py packs them.
const [INSTANCE, VERTEX, VIEW, POSITION, FETCHES] = [0, 1, 2, 3, 4];
const [ELEMENT, OFFSET, BYTES, VALUE, FAULT] = [0, 1, 2, 3, 4];

const hasFinitePosition = (row) => row[POSITION].every(Number.isFinite);
const hasFault = (row) => !hasFinitePosition(row) || row[FETCHES].some((fetch) => fetch[FAULT]);
const attributeTitle = (attribute) => `${attribute.location} ${attribute.name}`;

