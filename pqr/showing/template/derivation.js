// A derivation as an outline. Steps are drawn only when they are unfolded, so its size does not matter.
const AT_A_TIME = 25, OBLIGATIONS_SHOWN = 2, SHORT = 80;

function notation(text) {
  return text.replaceAll(" -o", " ⊸").replaceAll("<=", "≤").replace(/\bforall\b ?/g, "∀")
    .replaceAll("\\", "λ").replaceAll("...", "…");
}

const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
const isProved = number => data.obligations[number][1] === "proved";

function obligation(number) {
  const [goal, standing, scripts] = data.obligations[number];
  const details = element("div", "");
  const label = `${isProved(number) ? "✓" : standing + ":"} ${notation(goal)}`;
  return element("div", "", button(isProved(number) ? "obligation" : "obligation open", label, () => {
    if (details.hasChildNodes()) return details.replaceChildren();
    details.append(element("p", "hint", `This obligation is ${standing}. It holds if each script below is unsat.`),
      ...scripts.map(script => element("pre", "", script)));
  }), details);
}

// The nearest steps above these that are no bookkeeping, and what lies between.
function pastBookkeeping(premises) {
  const found = {steps: [], skipped: 0, obligations: new Set()};
  const pending = [...premises].reverse(), seen = new Set();
  while (pending.length) {
    const number = pending.pop(), [, , , , , above, obligations, role] = data.lines[number];
    if (seen.has(number)) continue;
    seen.add(number);
    if (role !== "bookkeeping") { found.steps.push(number); continue; }
    found.skipped += 1;
    for (const each of obligations) found.obligations.add(each);
    for (let at = above.length - 1; at >= 0; at--) pending.push(above[at]);
  }
  return found;
}

function steps(numbers, levels, metric) {
  const list = element("div", "", ...numbers.slice(0, AT_A_TIME).map(number => step(number, levels, metric)));
  const rest = numbers.slice(AT_A_TIME);
  const more = button("folded", `${rest.length} more`, () => more.replaceWith(steps(rest, 0, metric)));
  if (rest.length) list.append(more);
  return list;
}

function above(premises, levels, metric) {
  const {steps: nearest, skipped, obligations} = pastBookkeeping(premises);
  const short = [...obligations].filter(number => isProved(number) && data.obligations[number][0].length <= SHORT);
  const shown = [...[...obligations].filter(number => !isProved(number)), ...short.slice(0, OBLIGATIONS_SHOWN)];
  const list = element("div", "premises", ...shown.slice(0, AT_A_TIME).map(obligation),
    steps(nearest, nearest.length > 6 && data.depth === null ? 0 : levels, metric));
  if (skipped) {
    const hidden = obligations.size - Math.min(shown.length, AT_A_TIME);
    const label = `${counted(skipped, "step")} of bookkeeping${hidden ? `, with ${counted(hidden, "more obligation")}` : ""}`;
    list.append(button("folded", label, () => list.replaceChildren(steps(premises, 1, metric))));
  }
  return list;
}

// The depths in a loop's types are long, and seldom what a reader came for.
function fact(label, text) {
  const shown = element("b", "", notation(text));
  if (text.length > 1.5 * SHORT) {
    shown.replaceChildren(notation(text.slice(0, SHORT / 2)) + " ", button("longer", "more", () => shown.replaceChildren(notation(text))));
  }
  return element("div", "about", `${label} `, shown);
}

function step(number, levels, metric) {
  const [rule, given, term, type, effect, premises, obligations, role] = data.lines[number];
  const inside = element("div", "");
  const isBookkeeping = role === "bookkeeping";
  const name = button("rule", isBookkeeping ? rule : role || rule, () => draw(name.ariaExpanded === "true" ? 0 : 1));
  name.title = `By the rule ${rule}`;
  function draw(levels) {
    name.ariaExpanded = String(levels > 0);
    inside.replaceChildren(...levels > 0 ? [above(premises, levels - 1, metric)] : []);
  }
  if (premises.length) draw(levels); else name.disabled = true;
  const facts = [["given", given], [rule === "theorem" ? "shows" : "type", type], [metric, effect]].filter(([, text]) => text);
  return element("div", isBookkeeping ? "step bookkeeping" : "step", name, element("span", "term", notation(term)),
    ...facts.map(([label, text]) => fact(label, text)),
    ...obligations.map(obligation), inside);
}

function derivation(numbers, metric) {
  const levels = data.depth === null ? (numbers.length > 2 ? 0 : 2) : Math.min(data.depth, 200);
  return steps(numbers, levels, metric);
}
