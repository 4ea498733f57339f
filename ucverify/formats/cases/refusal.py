"""The one message that tells all that stands between a file and a case, and ends with the command to paste."""

import os

from ucverify.formats.cases.fields import field_name, parse_fields
from ucverify.formats.cases.questions import Question
from ucverify.formats.cases.remarks import Remarks
from ucverify.formats.io.options import CASE_KEYWORDS, CaseRequest
from ucverify.spelling import command_with, shell_words, spelt
from ucverify.wording import listed

_MOST_SHOWN = 40
_PLAIN_TYPES = (str, int, float, bool)


def refusal(place: str, request: CaseRequest, remarks: Remarks, fault: str | None) -> str:
    """`fault` is what went wrong when the reading went on with the guesses."""
    questions = remarks.questions
    lines = [_asked(question, place) for question in questions]
    if remarks.understood:
        lines.append(f"  Understood: {listed(remarks.understood, _MOST_SHOWN, width=100)}")
    if remarks.assumed:
        lines.append(f"  Assumed: {'; '.join(remarks.assumed)}")
    if remarks.spare:
        lines.append(f"  Left over: {listed(remarks.spare, _MOST_SHOWN)}")
    if fault:
        lines.append(f"Beyond that, {fault}")
    if any(question.is_open for question in questions):
        lines.append("Fill in what is in capitals, check any guesses, and run:")
    else:
        lines.append(f"{'Mend that; then if' if fault else 'If'} the guesses are right, run:")
    lines.append("  " + spelt(python=_call(request, questions), shell=command_with(_flags(questions))))
    return "\n".join(lines)


def _asked(question: Question, place: str) -> str:
    line = f"{question.file or place}: {question.cause}"
    kind = "fill in" if question.is_open else "guess"
    options = ", ".join(f"{keyword}={value!r}" for keyword, value in question.options.items())
    in_python = ", ".join(filter(None, (options, *(f"{name}={text}" for name, text in question.fields.items()))))
    return f"{line}\n    {kind}: {spelt(python=in_python, shell=shell_words(_flags([question])))}"


def _flags(questions: list[Question]) -> list[str]:
    found = []
    for question in questions:
        for keyword, value in question.options.items():
            found += [CASE_KEYWORDS.flags[keyword], value]
        for name, text in question.fields.items():
            found += [CASE_KEYWORDS.flags["fields"], f"{name}={text}"]
    return found


def _call(request: CaseRequest, questions: list[Question]) -> str:
    reading = {keyword: value for keyword, value in vars(request.options).items() if keyword in CASE_KEYWORDS.flags}
    keywords = {**vars(request.given), **reading, **request.rules}
    fields = {field_name(key): expression.text for key, expression in parse_fields(request.given.fields).items()}
    for question in questions:
        keywords |= question.options
        fields |= question.fields
    keywords["fields"] = fields or None
    stated = {keyword: value for keyword, value in keywords.items() if value is not None and value is not False}
    arguments = [f"{keyword}={_literal(value, keyword)}" for keyword, value in stated.items()]
    return f"load_case({', '.join([_literal(request.source, 'units'), *arguments])})"


def _literal(value: object, name: str) -> str:
    """Data in memory goes by a name, since it may be long."""
    if isinstance(value, os.PathLike):
        return repr(os.fspath(value))
    if name in ("fields", "columns", "ignore") and isinstance(value, dict | list | tuple):
        return repr(value)
    return repr(value) if type(value) in _PLAIN_TYPES else name
