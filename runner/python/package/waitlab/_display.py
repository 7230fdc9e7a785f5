"""Names and values as text and as HTML."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

_MAX_LISTED = 8


def brief(value: Any, digits: int = 6) -> str:
    """To so many digits, with a long list cut short."""
    if isinstance(value, list):
        shown = [brief(each, digits) for each in value[:_MAX_LISTED]]
        rest = [f"… {len(value)} in all"] if len(value) > _MAX_LISTED else []
        return f"[{', '.join(shown + rest)}]"
    if isinstance(value, float):
        return f"{value:.0f}" if 10**digits <= abs(value) < 1e15 else f"{value:.{digits}g}"
    return str(value)


def with_margins(values: Mapping[str, Any]) -> dict[str, str]:
    """Each value as text, with its half-width beside it."""
    shown = {}
    for name, value in values.items():
        if name.endswith("_half_width") and name.removesuffix("_half_width") in values:
            continue
        margin = values.get(f"{name}_half_width")
        shown[name] = brief(value) + (f" ± {brief(margin, 2)}" if margin else "")
    return shown


def as_text(title: str, values: Mapping[str, str], notes: Iterable[str] = ()) -> str:
    width = max(map(len, values), default=0)
    rows = (f"  {name:{width}}  {value}" for name, value in values.items())
    return "\n".join([title, *rows, *(f"Note: {note}" for note in notes)])


def html_table(columns: Sequence[tuple[str, bool, Sequence[str]]], caption: str = "") -> str:
    """Each column is its heading, whether it is set flush right, and its cells."""

    def cell(tag: str, text: str, is_right: bool) -> str:
        side = "right" if is_right else "left"
        return f'<{tag} style="text-align:{side};padding:0.2em 0.6em">{escape(text)}</{tag}>'

    head = "".join(cell("th", heading, is_right) for heading, is_right, _ in columns)
    cells = [[cell("td", text, is_right) for text in texts] for _, is_right, texts in columns]
    rows = "".join(f"<tr>{''.join(row)}</tr>" for row in zip(*cells, strict=True))
    title = f"<p><strong>{escape(caption)}</strong></p>" if caption else ""
    return (
        f'{title}<div style="overflow-x:auto"><table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table></div>'
    )


def as_html(title: str, values: Mapping[str, str], notes: Iterable[str] = ()) -> str:
    table = html_table([("name", False, list(values)), ("value", False, list(values.values()))], title)
    return table + "".join(f"<p><em>Note:</em> {escape(note)}</p>" for note in notes)


def missing(name: object, known: Iterable[str]) -> str:
    """Says that there is no such name, and what there is."""
    known = list(known)
    near = difflib.get_close_matches(str(name), known, n=1)
    return f"there is no {name}; " + (f"did you mean {near[0]}?" if near else f"choose from {', '.join(known)}")
