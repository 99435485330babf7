"""Writes a run as CSV and JUnit XML, for CI tools."""
import csv
import re
from xml.etree import ElementTree

from .expectations import Expectations
from .patterns import group_of
from .results import Result
from .run_folder import CSV, FORMAT_VERSION, JUNIT, Run

NOT_IN_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
# What a spreadsheet may take for a formula: it skips white space, and some read the full-width signs too.
FORMULA = re.compile("[\t\r\n]|[\\s\ufeff\u200b]*[-=+@\uff0d\uff1d\uff0b\uff20]")


def printable(text: str) -> str:
    return NOT_IN_XML.sub("\ufffd", text)


def write_csv(run: Run, expectations: Expectations) -> None:
    def as_text(cell: str) -> str:
        return printable("'" + cell if FORMULA.match(cell) else cell)

    with open(run.folder / CSV, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["case", "status", "seconds", "message", "expected_because", "version"])
        for result in run.sorted_results():
            writer.writerow([result.case, result.status, result.seconds, as_text(result.message),
                             as_text(expectations.reason(result) or ""), FORMAT_VERSION])


def junit_case(result: Result, reason: str | None) -> ElementTree.Element:
    group, _, name = result.case.rpartition(".")
    case = ElementTree.Element("testcase", classname=group, name=name, time=f"{result.seconds:.4f}")
    if reason is not None:
        ElementTree.SubElement(case, "skipped", message=printable(f"expected {result.status}: {reason}"))
    elif result.skipped:
        ElementTree.SubElement(case, "skipped", message=printable(result.message))
    elif result.failed:
        tag = "failure" if result.status == "Fail" else "error"
        problem = ElementTree.SubElement(case, tag, type=result.status, message=printable(result.message))
        problem.text = printable(result.output)
    return case


def write_junit(run: Run, expectations: Expectations) -> None:
    description = run.description
    facts = {"version": str(FORMAT_VERSION), "cts_release": description.cts_release, "device": description.device,
             "used_api_version": description.used_api_version}
    root = ElementTree.Element("testsuites", name="Vulkan CTS")
    suites: dict[str, ElementTree.Element] = {}
    for result in run.sorted_results():
        group = group_of(result.case, 1)
        if group not in suites:
            suites[group] = ElementTree.SubElement(root, "testsuite", name=group)
            properties = ElementTree.SubElement(suites[group], "properties")
            for name, value in facts.items():
                ElementTree.SubElement(properties, "property", name=name, value=printable(value))
        suites[group].append(junit_case(result, expectations.reason(result)))
    for element in (root, *suites.values()):
        for count, tag in {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}.items():
            element.set(count, str(sum(1 for _ in element.iter(tag))))
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(run.folder / JUNIT, encoding="utf-8", xml_declaration=True)


def export(run: Run, expectations: Expectations) -> None:
    write_csv(run, expectations)
    write_junit(run, expectations)
