"""The typed C++ API: a request, a function and a typed answer for each estimator."""

from declared import NOTICE, Estimator, Field, Parameter, enumerated, read_methods, wrapped

HEAD = f"""\
// {NOTICE}
//
// Each estimator as a function of a request, whose fields are given by name and in this order:
//
//   censtau::tau(data, {{.x = "t11", .y = "t12", .method = censtau::Method::kSmooth}})
//
// A field that is left out takes its default. Times are chosen by the names that they have in the
// Data, and if none is named, all are used in order. Groups and covariates are the Data's.
// clang-format off
#pragma once

#include <censtau/cpp/requests.hpp>

namespace censtau {{
"""
TYPES = {
    "time": "std::string",
    "times": "std::vector<std::string>",
    "against": "std::vector<std::string>",
    "switch": "bool",
    "count": "std::optional<std::uint64_t>",
    "number": "std::optional<double>",
    "counts": "std::vector<std::uint64_t>",
    "numbers": "std::vector<double>",
    "points": "std::vector<TimePoint>",
    "ranges": "std::vector<TimeRange>",
}
CENSTAU_ENUM_ADJUST = 11
ADJUST = Parameter(
    "adjust",
    "option",
    "choice",
    "Whether to take the association beyond the Data's covariates, and on which scale",
    otherwise="log if it has any",
    choices=",".join(enumerated(CENSTAU_ENUM_ADJUST)),
)


def camel(name: str) -> str:
    return "".join(word.capitalize() for word in name.replace("-", "_").split("_"))


def members(estimator: Estimator) -> list[Parameter]:
    times = [
        parameter
        for parameter in estimator.inputs
        if parameter.type in ("time", "times", "against")
    ]
    adjusts = any(parameter.name == ADJUST.name for parameter in estimator.inputs)
    return times + [ADJUST] * adjusts + estimator.options


def enum_name(option: Parameter) -> str:
    """Options that share a name share an enumeration, as do a choice and a list of it."""
    return "Method" if option.name == "methods" else camel(option.name)


def enumerations(estimators: list[Estimator]) -> str:
    values: dict[str, dict[str, None]] = {}
    for option in (
        member for estimator in estimators for member in members(estimator) if member.choices
    ):
        values.setdefault(enum_name(option), {}).update(dict.fromkeys(option.choices.split(",")))
    meanings = {("Design", m["design"]): m["design_summary"] for m in read_methods()}
    meanings |= {("Method", m["name"]): m["summary"] for m in reversed(read_methods())}
    text = ""
    for name, choices in values.items():
        lines = [
            f"  k{camel(choice)},"
            + (f"  ///< {meanings[name, choice]}" if (name, choice) in meanings else "")
            for choice in choices
        ]
        spelt = wrapped(", ".join(f'"{choice}"' for choice in choices), " " * 6)
        text += f"\nenum class {name} : std::uint8_t {{\n" + "\n".join(lines) + "\n};\n"
        text += f"inline const char* name_of({name} value) {{\n  return std::array{{\n{spelt}\n"
        text += "  }.at(static_cast<std::size_t>(value));\n}\n"
    return text


def request(estimator: Estimator) -> str:
    lines = []
    for member in members(estimator):
        container = "std::vector" if member.type == "choices" else "std::optional"
        kind = TYPES.get(member.type) or f"{container}<{enum_name(member)}>"
        default = (
            f" By default, {member.default}." if member.default and not member.otherwise else ""
        )
        if member.type == "numbers" and "|" in member.placeholder:
            default += f" For {member.placeholder.split('|')[-1]}, write kChosenByData."
        lines += [wrapped(member.explained + default, "  /// "), f"  {kind} {member.name}{{}};"]
    return f"struct {camel(estimator.name)}Request {{\n" + "\n".join(lines) + "\n};\n"


def record(name: str, fields: list[Field], optional: bool) -> str:
    """A struct of the fields, with a function that visits each by its name."""
    lines, visits = [], []
    for field in (f for f in fields if "*" not in f.name):
        kind = "std::string" if field.type == "text" else "double"
        declared = f"std::optional<{kind}>" if optional else kind
        lines += [wrapped(f"{field.meaning}.", "  /// "), f"  {declared} {field.name}{{}};"]
        visits.append(f'visit("{field.name}",~{field.name});')
    visitor = "  template <class Visit>\n  void each([[maybe_unused]] Visit visit) {"
    body = wrapped(" ".join(visits), "    ").replace("~", " ")
    return "\n".join([f"struct {name} {{", *lines, "", visitor, body, "  }", "};\n"])


def answer_type(estimator: Estimator, earlier: list[Estimator]) -> tuple[str, str]:
    """Returns the declarations of the estimator's answer, and its function's return type."""
    name = camel(estimator.name)
    if estimator.form == "square":
        return "", "Square"
    text = ""
    for part, suffix in (("detail", "Details"), ("column", "Row")):
        fields = [field for field in estimator.fields if field.part == part]
        same = (e for e in earlier if fields == [field for field in e.fields if field.part == part])
        if part == "column" and estimator.gives_estimates:
            return text, f"std::vector<TypedResult<{name}Details>>"
        if twin := next(same, None):
            text += f"using {name}{suffix} = {camel(twin.name)}{suffix};\n\n"
        else:
            text += record(name + suffix, fields, optional=part == "detail") + "\n"
    return text, f"TypedFrame<{name}Row, {name}Details>"


def section(estimator: Estimator, earlier: list[Estimator]) -> str:
    declarations, returned = answer_type(estimator, [e for e in earlier if e.form != "square"])
    is_square = estimator.form == "square"
    arguments = ["const Data& data"] * bool(estimator.inputs)
    arguments += [f"const {camel(estimator.name)}Request& request"]
    arguments += ["std::size_t group = 0"] * is_square + ["const Execution& execution = {}"]
    puts = "".join(
        f'  detail::put(settings, "{member.name}", request.{member.name});\n'
        for member in members(estimator)
    )
    data = "data, " * bool(estimator.inputs)
    untyped = f'estimate("{estimator.name}", {data}settings, execution)'
    call = f"detail::typed<{returned}>(\n      {untyped})"
    call = f"{estimator.word}(data, settings, group, execution)" if is_square else call
    return (
        f"\n{request(estimator)}\n{declarations}"
        f"{wrapped(f'{estimator.summary}. {estimator.answer}', '/// ')}\n"
        f"inline {returned} {estimator.word}(\n    {', '.join(arguments)}) {{\n"
        f"  Settings settings;\n{puts}  return {call};\n}}\n"
    )


def header(estimators: list[Estimator]) -> str:
    sections = "".join(section(estimator, estimators[:k]) for k, estimator in enumerate(estimators))
    return f"{HEAD}{enumerations(estimators)}{sections}\n}}  // namespace censtau\n"
