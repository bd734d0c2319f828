"""Formats results as Markdown, and puts them into the manual."""

import math
import re
from collections.abc import Sequence

# The results of a benchmark: pieces of Markdown, by the names of their markers in the manual.
Blocks = dict[str, str]


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """The first column names the rows. The others hold figures, and are aligned to the right."""
    rule = ["---"] + ["---:"] * (len(header) - 1)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [header, rule, *rows])


def figure(value: float) -> str:
    """Gives two significant digits, since timings have no more, but keeps every digit before the point."""
    if value <= 0:
        return "0"
    rounded = float(f"{value:.2g}")
    decimals = max(0, 1 - math.floor(math.log10(rounded)))
    return f"{value:,.{decimals}f}"


def count(number: int) -> str:
    if number >= 1_000_000 and number % 1_000_000 == 0:
        return f"{number // 1_000_000} million"
    return f"{number:,}"


def marked(name: str, text: str) -> str:
    """Puts text between its markers. The blank lines let Markdown see a table there."""
    return f"<!-- bench:{name} -->\n\n{text}\n\n<!-- /bench:{name} -->"


def with_block(page: str, name: str, text: str) -> str | None:
    """Gives the page with this text between the markers of this name, or None if it has no such pair."""
    # No other marker may lie between the two, or a forgotten one would cost the page all that follows it.
    block = re.compile(f"<!-- bench:{name} -->(?:(?!<!-- /?bench:).)*<!-- /bench:{name} -->", re.DOTALL)
    if not block.search(page):
        return None
    return block.sub(lambda _: marked(name, text), page)
