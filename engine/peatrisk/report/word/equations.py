"""Formulas in Office Math, which Word's equation editor opens."""

from peatrisk.report.blocks import Equation, Fraction, Math, Span
from peatrisk.report.word.markup import Flow, Para, escaped
from peatrisk.report.word.text import Text

_OPERATORS = {"=", "+", "−", "×", "<", ">", "≤", "≥", "≠"}


def equation_flow(equation: Equation, text: Text) -> Flow:
    left = '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
    lines = [
        *([text.paragraph("Equation Title", equation.title)] if equation.title else []),
        Para(text.ids["Equation"], f"<m:oMathPara>{left}<m:oMath>{_math(equation.math)}</m:oMath></m:oMathPara>"),
        *(Para(text.ids["Equation Case"], _phrase(case, text)) for case in equation.exceptions),
    ]
    for line in lines[:-1]:
        line.keep_with_next = True
    return [*lines]


def _phrase(math: Math, text: Text) -> str:
    """A special case is mostly words, which must be free to wrap."""
    return "".join(
        f"<m:oMath>{_math((part,))}</m:oMath>" if isinstance(part, Fraction) else text.runs((part,)) for part in math
    )


def _math(math: Math) -> str:
    parts: list[str] = []
    for part in math:
        if isinstance(part, Fraction):
            parts.append(f"<m:f><m:num>{_math(part.above)}</m:num><m:den>{_math(part.below)}</m:den></m:f>")
        elif part.script and parts:
            tag = f"m:s{part.script.title()}"
            parts[-1] = f"<{tag}><m:e>{parts[-1]}</m:e><m:{part.script}>{_run(part)}</m:{part.script}></{tag}>"
        else:
            parts.append(_run(part))
    return "".join(parts)


def _run(span: Span) -> str:
    """Word spaces an operator itself, and breaks a long line there. Words are marked as ordinary text."""
    operator = span.text.strip() in _OPERATORS
    kind = "" if operator or (span.italic and span.text.rstrip("′").isalpha()) else "<m:rPr><m:nor/></m:rPr>"
    look = '<w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/>' + "<w:i/>" * span.italic
    shown = escaped(span.text.strip() if operator else span.text)
    return f'<m:r>{kind}<w:rPr>{look}</w:rPr><m:t xml:space="preserve">{shown}</m:t></m:r>'
