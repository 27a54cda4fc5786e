"""A short PDF with no cover or figures, in the look of the report."""

from collections.abc import Mapping
from typing import Any

from peatrisk.base.resources import TEMPLATES
from peatrisk.report.blocks import Document, Heading, Span
from peatrisk.report.numbering import FRONT, numbered
from peatrisk.report.pdf import pdf_of
from peatrisk.report.templating import Templating


def letter_pdf(template_name: str, context: Mapping[str, Any], title: str) -> bytes:
    """Fill in a template under templates/. A Table in the context prints as one, and any other value as text."""
    blocks = Templating({template_name: (TEMPLATES / template_name).read_text("utf-8")}).run(template_name, context)
    for heading in (block for block in blocks if isinstance(block, Heading)):
        heading.text = (*heading.text, Span("", link=FRONT))
    return pdf_of(Document(title, numbered(blocks), running=title), (TEMPLATES / "report.css").read_text("utf-8"))
