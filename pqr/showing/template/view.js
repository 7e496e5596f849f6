// One theorem: its bound, its circuit, and its source with the costs in the margin.
const [choice, metrics, main, aside] = ["select", "nav", "main", "aside"].map(tag => document.querySelector(tag));
const HOW = "Each step has its cost for one run. Click its tag to fold or unfold it. An obligation is a fact of arithmetic for the solvers to prove: click one for its SMT-LIB text."
  + (data.isPython ? " The steps are about the text of `pqr translate`, in which loops count from 0." : "");

function choose(row) {
  document.querySelector(".chosen")?.classList.remove("chosen");
  row?.classList.add("chosen");
  aside.hidden = !row;
}

function open(view, row, title, numbers) {
  choose(row);
  aside.replaceChildren(
    element("div", "title", element("h2", "", title), button("plain", "Close", () => choose(null))),
    derivation(numbers, view.metric), element("p", "hint", HOW));
  aside.scrollTo(0, 0);
  row.scrollIntoView({block: "nearest"});
}

function sourceRow(className, share, number, code, action) {
  const part = element("td", "part", share?.isPeak ? "peak" : share?.percentage == null ? "" : `${share.percentage}%`);
  part.style.setProperty("--bar", `${share?.bar ?? 0}%`);
  const row = element("tr", className + (share?.isPeak ? " peak" : ""),
    element("td", "formula", element("div", "", share?.formula ?? "")), element("td", "value", share?.value ?? ""), part,
    element("td", "number", number), element("td", "code", code));
  row.tabIndex = 0;
  row.onclick = () => action(row);
  row.onkeydown = event => event.key === "Enter" && action(row);
  return row;
}

function listing(view) {
  const rows = [];
  let around = [];  // the calls and loops that the line is part of
  for (const {number, text, shares} of view.source) {
    around = around.filter(share => share.lastLine >= number);
    const own = shares.length ? shares.flatMap(share => share.isInner ? [] : share.steps) : around.at(-1)?.steps;
    const opens = row => open(view, row, own ? `The proof for line ${number}` : "The whole derivation", own ?? [view.root]);
    rows.push(sourceRow("", shares.length === 1 ? shares[0] : null, String(number), text, opens));
    for (const share of shares.length > 1 ? shares : []) {
      const code = `${text.match(/^\s*/)[0]}  ↳ ${share.text}`;
      rows.push(sourceRow("inner", share, "", code, row => open(view, row, `The proof for this part of line ${number}`, share.steps)));
    }
    around.push(...shares);
  }
  const head = element("tr", "", element("th", "", view.metric), element("th", "value", view.sizes),
    element("th", ""), element("th", ""), element("th", "", "Click a line for its proof"));
  const body = element("tbody", "");
  for (const row of rows) body.append(row);
  return element("div", "listing", element("table", "", element("thead", "", head), body));
}

function costs(view) {
  const whole = button("plain", "The whole derivation", () => open(view, whole, whole.textContent, [view.root]));
  return [
    ...view.source.length ? [element("p", "hint", view.legend), listing(view)] : [],
    ...view.conclusions.map(text => element("p", "conclusion", text)),
    ...view.remarks.map(text => element("p", "hint", `Note: ${text}.`)),
    element("p", "", whole),
  ];
}

function show(view) {
  choose(null);
  metrics.replaceChildren(...data.views.filter(other => other.name === view.name).map(other =>
    Object.assign(button("", other.metric, () => show(other)), {ariaPressed: String(other === view)})));
  const drawn = Object.hasOwn(data.circuits, view.name) ? data.circuits[view.name] : "";
  const noSource = data.hasSource ? [] : [element("p", "hint", "A certificate holds no source. Show its program to see the costs by line.")];
  main.replaceChildren(
    element("h2", "", view.title),
    element("p", view.isProved ? "claim" : "claim open", view.claim.replace("<=", "≤")),
    typeof drawn === "string" ? element("p", "hint", drawn) : circuit(drawn),
    ...view.source ? costs(view) : [...noSource, derivation([view.root], view.metric), element("p", "hint", HOW)],
    ...data.problems.map(text => element("pre", "problem", text)),
    ...data.notes.map(text => element("p", "hint", `Note: ${text}.`)));
}

// A count says more at first sight than a width does.
function showDefinition() {
  const own = data.views.filter(view => view.name === choice.value);
  const pressed = metrics.querySelector("[aria-pressed=true]")?.textContent;
  show(own.find(view => view.metric === pressed) ?? own.find(view => !view.isProved) ?? own.find(view => view.addsUp) ?? own[0]);
}

if (data.verdict) metrics.after(element("strong", "verdict", `This file: ${data.verdict}. The reasons are at the end.`));
choice.append(...[...new Set(data.views.map(view => view.name))].map(name => new Option(name, name)));
choice.selectedIndex = choice.length - 1;
choice.hidden = choice.length === 1;
choice.onchange = showDefinition;
showDefinition();
