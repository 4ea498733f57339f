"""The gate's rows as JUnit XML, which CI servers show as tests."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ucverify.experiments.gate.row import NOT_GATED, GateRow, methods_in_words
from ucverify.wording import not_checked, printable


def junit_xml(rows: Sequence[GateRow], left_out: Mapping[str, Sequence[str]]) -> str:
    totals = {
        "name": "ucverify regress",
        "tests": str(len(rows)),
        "failures": str(sum(not row.passed for row in rows)),
        "errors": "0",
    }
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals)
    suite.extend([_test_case(row, left_out.get(row.case, ())) for row in rows])
    indent(root)
    xml: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return xml.decode() + "\n"


def _test_case(row: GateRow, left_out: Sequence[str]) -> Element:
    test = Element(
        "testcase",
        classname=printable(methods_in_words(row)),
        name=printable(row.case),
        time=f"{row.seconds:.3f}",
    )
    if row.reasons:
        reasons = [printable(reason) for reason in row.reasons]
        failure = SubElement(test, "failure", message=reasons[0], type="regression")
        failure.text = "\n".join(reasons)
    elif not row.gated:
        SubElement(test, "skipped", message=NOT_GATED)
    for phrase in not_checked(left_out):
        SubElement(test, "system-out").text = printable(phrase)
    return test
