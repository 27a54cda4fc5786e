"""Runs Jinja templates of Markdown in a sandbox. Whatever a template prints is text, unless we made it."""

import traceback
from collections.abc import Callable, Mapping
from typing import Any

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from peatrisk.base.errors import InputError, Origin, counted, listing, refusal
from peatrisk.report.blocks import Block, Callout, Equation, Paragraph, Rich, Span, Table, Turn
from peatrisk.report.content.cells import out_of
from peatrisk.report.markdown import CLOSE, OPEN, Reader, escaped


class Templating:
    """A template reaches only the values handed to it, so those must be plain data and closures, with no paths."""

    def __init__(self, templates: Mapping[str, str]) -> None:
        self.templates = templates
        self.made: list[list[Block] | Rich] = []

    def blocks(self, *blocks: Block) -> Markup:
        self.made.append(list(blocks))
        return Markup(f"\n\n{OPEN}{len(self.made) - 1}{CLOSE}\n\n")

    def spans(self, *spans: Span) -> Markup:
        self.made.append(spans)
        return Markup(f"{OPEN}{len(self.made) - 1}{CLOSE}")

    def run(self, name: str, context: Mapping[str, Any]) -> list[Block]:
        environment = ImmutableSandboxedEnvironment(
            loader=jinja2.FunctionLoader(
                lambda name: (self.templates[name], name, None) if name in self.templates else None
            ),
            undefined=jinja2.StrictUndefined,
            autoescape=True,
            finalize=self._printed,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
        )
        environment.filters |= {
            "listing": listing,
            "counted": counted,
            "out_of": out_of,
            "sentence": _sentence,
            "callout": self._callout,
        }
        try:
            text = environment.get_template(name).render({**self._functions(), **context})
        except jinja2.TemplateSyntaxError as error:
            raise refusal(
                Origin(error.name or name, error.lineno), f"is not a sound template: {error.message}"
            ) from None
        except InputError:
            raise
        except Exception as error:
            frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in self.templates]
            origin = Origin(frames[-1].filename, frames[-1].lineno) if frames else Origin(name)
            cause = f"there is no template {error}" if isinstance(error, jinja2.TemplateNotFound) else error
            raise refusal(origin, f"cannot be filled in ({cause}). Correct the template.") from error
        return Reader(self.made).read(text)

    def _callout(self, body: Markup, alarm: bool = False) -> Markup:
        return self.blocks(Callout(Reader(self.made).read(self._printed(body)), bool(alarm)))

    def _functions(self) -> dict[str, Callable[..., Markup]]:
        def new_page(landscape: bool = False) -> Markup:
            return self.blocks(Turn(bool(landscape)))

        return {
            "note": lambda text: self.blocks(Paragraph((Span(str(text)),), "note")),
            "new_page": new_page,
        }

    def _printed(self, value: Any) -> Markup:
        if isinstance(value, Markup):
            return value
        if isinstance(value, Table | Equation):
            return self.blocks(value)
        if isinstance(value, tuple) and value and all(isinstance(span, Span) for span in value):
            return self.spans(*value)
        return Markup(escaped("" if value is None else str(value)))


def _sentence(text: str) -> str:
    """With a capital and a full stop."""
    text = text.strip()
    return text[:1].upper() + text[1:] + ("." if text and text[-1] not in ".!?" else "")
