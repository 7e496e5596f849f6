"""An exhibit in each format but HTML. Whatever came from a user's file is escaped here, and stays text."""

import re

from .exhibit import Exhibit

TREE_DEPTH = 12
_MOST_INDENT = 100
_TALLEST_FIGURE = 4


def as_tree(exhibit: Exhibit, depth: int | None) -> str:
    lines = []
    for title, root in exhibit.headings:
        lines.append(title)
        opened = set()
        for number, level, opens in exhibit.within(root, TREE_DEPTH if depth is None else depth):
            line, indent = exhibit.lines[number], " " * min(2 * level + 2, _MOST_INDENT)
            lines.append(f"{indent}[{line.rule}] {line.judgment('|-')}")
            for shown in map(exhibit.obligations.__getitem__, line.obligations):
                lines.append(f"{indent}  |= {shown.goal}  ({shown.standing})")
            if line.premises and not opens:
                lines.append(
                    f"{indent}  ... {'as above' if number in opened else 'below the --depth'}"
                )
            opened |= {number} if opens else set()
        lines.append("")
    return "\n".join(lines)


def _quoted(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return '"' + escaped.replace("\n", "\\n") + '"'


def as_dot(exhibit: Exhibit, depth: int | None) -> str:
    statements = ["rankdir=BT", 'node [shape=box, fontname="monospace"]']
    for title, root in exhibit.headings:
        for number, _, opens in exhibit.within(root, depth):
            line = exhibit.lines[number]
            label = title if number == root else f"[{line.rule}]\n{line.judgment('⊢')}"
            statements.append(f"s{number} [label={_quoted(label)}]")
            statements += [
                f"s{number} -> s{premise} [dir=back]" for premise in line.premises if opens
            ]
            for at in line.obligations:
                label = _quoted("⊨ {}\n({})".format(*exhibit.obligations[at]))
                statements += [
                    f"o{at} [shape=note, label={label}]",
                    f"s{number} -> o{at} [dir=back]",
                ]
    return (
        "digraph derivation {\n" + "".join(f"  {s};\n" for s in dict.fromkeys(statements)) + "}\n"
    )


_SYMBOLS = {
    " -o": r"$\multimap$",
    "forall ": r"$\forall$",
    "<=": r"$\le$",
    "⊢": r"$\vdash$",
    "⊨": r"$\models$",
}


def _tex(text: str) -> str:
    def safe(found: re.Match[str]) -> str:
        if found[0] in _SYMBOLS:
            return _SYMBOLS[found[0]]
        code = ord(found[0])
        return rf"\symbol{{{code}}}" if 32 < code < 127 else f"(U+{code:04X})"

    return r"\texttt{" + re.sub(r" -o|\bforall |<=|[^A-Za-z0-9 ()\[\].,:;=+*/-]", safe, text) + "}"


def as_latex(exhibit: Exhibit, depth: int | None) -> str:
    """A page holds little, so a derivation is cut into figures, which cite each other by number."""
    parts = [
        r"\documentclass{article}",
        r"\usepackage[a3paper,landscape,margin=1cm]{geometry}",
        r"\usepackage{amsmath,amssymb,mathpartir}",
        r"\begin{document}\scriptsize",
    ]
    for title, root in exhibit.headings:
        parts.append(rf"\subsection*{{{_tex(title)}}}")
        opened = {number for number, _, opens in exhibit.within(root, depth) if opens}
        figures = {root: 1}
        pending = [root]
        for number in pending:  # grows as it is read
            figure = _figure(exhibit, number, _TALLEST_FIGURE, opened, figures, pending)
            parts.append(
                rf"\begin{{mathpar}}\mathcal{{D}}_{{{figures[number]}}}:\ {figure}\end{{mathpar}}"
            )
    return "\n".join([*parts, r"\end{document}", ""])


def _figure(
    exhibit: Exhibit,
    number: int,
    room: int,
    opened: set[int],
    figures: dict[int, int],
    pending: list[int],
) -> str:
    line = exhibit.lines[number]
    above = []
    for premise in line.premises if number in opened else ():
        if not exhibit.lines[premise].premises or (len(line.premises) == 1 and room > 1):
            above.append(_figure(exhibit, premise, room - 1, opened, figures, pending))
            continue
        if premise not in figures:
            figures[premise] = len(figures) + 1
            pending.append(premise)
        above.append(rf"\mathcal{{D}}_{{{figures[premise]}}}")
    if line.premises and number not in opened:
        above.append(r"\vdots")
    for goal, standing, _ in map(exhibit.obligations.__getitem__, line.obligations):
        above.append(_tex(f"⊨ {goal}" if standing == "proved" else f"⊨ {goal} ({standing})"))
    premises = r" \\ ".join(f"{{{each}}}" for each in above) or " "
    return rf"\inferrule*[right={line.rule}]{{{premises}}}{{{_tex(line.judgment('⊢'))}}}"


FORMATS = {"tree": as_tree, "latex": as_latex, "dot": as_dot}
