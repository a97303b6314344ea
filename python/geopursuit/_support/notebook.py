"""The tables that stand for our objects in a notebook."""

from collections.abc import Mapping
from html import escape


def summary_table(title: str, facts: Mapping[str, object]) -> str:
    """HTML with a row for each fact that is known. Dollar signs would start a formula."""
    cell = '<{0} style="text-align: left">{1}</{0}>'.format

    def literal(text: object) -> str:
        return escape(str(text)).replace("$", "<span>$</span>").replace("\n", "<br>")

    rows = (
        f"<tr>{cell('th', literal(name))}{cell('td', literal(value))}</tr>"
        for name, value in facts.items()
        if value not in (None, "")
    )
    return f"<table><caption>{title}</caption>{''.join(rows)}</table>"
