"""The comments of the C headers that restate the library's declarations."""

import re
from collections.abc import Iterable, Iterator

from declared import Estimator, library, read_estimators, read_methods, rows_of, wrapped


def enumerator_comments(estimators: list[Estimator]) -> dict[str, str]:
    def constant(prefix: str, name: str) -> str:
        return f"CENSTAU_{prefix}_{name.upper().replace('-', '_')}"

    methods = read_methods()
    comments = {constant("DESIGN", m["design"]): m["design_summary"] for m in methods}
    comments |= {constant("METHOD", m["name"]): m["summary"] for m in reversed(methods)}
    offered: dict[str, dict[str, None]] = {}
    for method in methods:
        for prefix, column in (("SE", "errors"), ("MEASURE", "measures")):
            for name in method[column].split(","):
                offered.setdefault(constant(prefix, name), {})[method["name"]] = None
    for estimator in (e for e in estimators if e.methods):
        for name in estimator.methods.split(","):
            comments[constant("METHOD", name)] = f"what the estimator {estimator.name} reports"
        errors = [option.choices for option in estimator.options if option.name == "se"]
        for name in ",".join(errors).split(","):
            offered.setdefault(constant("SE", name), {})[estimator.name] = None
    max_listed = 8
    listed = {name: users for name, users in offered.items() if len(users) <= max_listed}
    return comments | {
        name: "for " + ", ".join(users)
        for name, users in listed.items()
        if not name.endswith(("_AUTO", "_NONE"))
    }


def options_header(text: str, estimators: list[Estimator]) -> str:
    for name, comment in enumerator_comments(estimators).items():
        pattern = rf"(?m)(?:^  /\* .* \*/\n)?^(  {name} = \d+,?).*$"
        text = re.sub(pattern, rf"  /* {comment} */\n\1", text)
    return text


def estimators_header(text: str) -> str:
    """Fills each list that is headed columns, kinds or types, in the order in which they stand."""
    estimators = read_estimators() + read_estimators(pieces=True)
    parameters = [
        parameter
        for estimator in estimators
        for parameter in estimator.inputs + estimator.reading + estimator.options
    ]
    lists: Iterator[Iterable[str]] = iter(
        [
            rows_of(library.censtau_estimators)[0],
            dict.fromkeys(estimator.kind for estimator in estimators),
            rows_of(library.censtau_parameters, estimators[0].name.encode())[0],
            dict.fromkeys(parameter.type for parameter in parameters),
            read_methods()[0],
        ]
    )
    return re.sub(
        r"(?m)^ \*   (columns|kinds|types): .*(?:\n \*     .*)*",
        lambda heading: wrapped(f"{heading[1]}: {', '.join(next(lists))}", " *   ", " *     "),
        text,
    )
