// The circuit, from the grid that circuits/diagram.py gives.
const ROW = 30, LETTER = 7.3, MARGIN = 44;
const ENDS = {"|0>": "|0⟩", "|1>": "|1⟩", "<0|": "⟨0|", "<1|": "⟨1|", "0": "0", "1": "1"};

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  for (const child of children) made.append(child);
  return made;
}

const line = (x1, y1, x2, y2) => shape("line", {x1, y1, x2, y2});

function box(className, text, x, y) {
  const width = Math.max(20, text.length * LETTER + 8);
  return shape("g", {class: className},
    shape("rect", {x: x - width / 2, y: y - 10, width, height: 20, rx: 3}), shape("text", {x, y}, text));
}

function mark([, name, isDeclared, marks], text, x, y) {
  if (text === "*") return [shape("circle", {cx: x, cy: y, r: 3.5})];
  if (isDeclared || name === "Reset") return [box("gate", ENDS[text] ?? text, x, y)];
  if (text === "X" && marks.length > 1) {
    return [shape("circle", {class: "ring", cx: x, cy: y, r: 8}), line(x - 8, y, x + 8, y), line(x, y - 8, x, y + 8)];
  }
  if (text === "x") return [line(x - 5, y - 5, x + 5, y + 5), line(x - 5, y + 5, x + 5, y - 5)];
  if (text === "v") return [shape("path", {d: `M${x - 5} ${y - 8}h10l-5 8z`})];
  if (text === "|") return [line(x, y - 7, x, y + 7)];
  if (text === ":") return [line(x, y - ROW / 2, x, y + ROW / 2)];
  return [Object.hasOwn(ENDS, text) ? box("end", ENDS[text], x, y) : box("gate", text, x, y)];
}

function circuit({caption, rows, columns, gates, wires}) {
  const widths = Array(columns).fill(30);
  for (const [column, , , marks] of gates) {
    widths[column] = Math.max(widths[column], ...marks.map(([, text]) => text.length * LETTER + 16));
  }
  const edges = [MARGIN];
  for (const width of widths) edges.push(edges.at(-1) + width);
  const x = column => column < 0 ? MARGIN - 8 : edges[column] + (widths[column] ?? 24) / 2;
  const y = row => (row + 0.5) * ROW;
  const drawn = shape("svg", {width: x(columns), height: rows.length * ROW, role: "img", "aria-label": caption},
    ...rows.map((name, row) => shape("text", {x: 16, y: y(row)}, name)));
  for (const [row, start, end, isBit] of wires) {
    for (const offset of isBit ? [-1.5, 1.5] : [0]) drawn.append(line(x(start), y(row) + offset, x(end), y(row) + offset));
  }
  for (const gate of gates) {
    const [column, name, , marks] = gate, heights = marks.map(([row]) => y(row));
    const link = name === "Barrier" ? [] : [line(x(column), Math.min(...heights), x(column), Math.max(...heights))];
    drawn.append(shape("g", {class: name === "Barrier" ? "operation barrier" : "operation"}, shape("title", {}, name),
      ...link, ...marks.flatMap(([row, text]) => mark(gate, text, x(column), y(row)))));
  }
  return element("figure", "", element("div", "", drawn), element("figcaption", "", caption));
}
