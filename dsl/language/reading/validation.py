"""Check part of a YAML document against a pydantic model, and word the faults for people."""

from collections.abc import Iterator
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ...errors import Fault, InputError, did_you_mean
from .yaml_source import Document, KeyPath

Model = TypeVar("Model", bound=BaseModel)

_EXPECTED = {
    "string": "a text. Quote it if it begins with `[` or `{`",
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "list": "a list, such as [a, b]",
    "tuple": "a list, such as [a, b]",
    "dict": "a mapping of keys to values",
    "model": "a mapping of keys to values",
}


def validate(model: type[Model], data: Any, document: Document, path: KeyPath = ()) -> Model:
    """`data`, which stands at `path` in the document, as a model. Raises InputError."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise InputError(*_faults(model, error.errors(), document, tuple(path))) from None


def _faults(
    model: type[BaseModel], errors: list[ErrorDetails], document: Document, at: KeyPath
) -> Iterator[Fault]:
    unknown = [error["loc"] for error in errors if error["type"] == "extra_forbidden"]
    for error in errors:
        where, kind, given = error["loc"], error["type"], error["input"]
        path = (*at, *where)
        key = next((f"'{step}'" for step in reversed(path) if isinstance(step, str)), "the file")
        if kind == "extra_forbidden":
            known = _keys(model, where[:-1])
            hint = did_you_mean(str(where[-1]), known) or f" The keys here are {', '.join(known)}."
            if given is None and "{" in document.key_place(*path).source:
                hint = " Inside { }, quote a text that has a comma."
            yield Fault(f"unknown key {key}.{hint}", document.key_place(*path))
        elif kind == "missing":
            misspelt = (str(other[-1]) for other in unknown if other[:-1] == where[:-1])
            if not did_you_mean(str(where[-1]), misspelt):
                owner = f"'{path[-2]}'" if len(path) > 1 else "the file"
                yield Fault(f"{owner} needs the key {key}.", document.key_place(*path))
        else:
            yield Fault(f"{key} {_complaint(error)}", document.place(*path))


def _complaint(error: ErrorDetails) -> str:
    kind, context = error["type"], error.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind == "literal_error":
        choices = context["expected"].split("'")[1::2]
        return f"must be {context['expected']}.{did_you_mean(str(error['input']), choices)}"
    if expected := _EXPECTED.get(kind.split("_")[0]):
        if error["input"] is None:
            return f"is empty, but must be {expected.split('. ')[0]}."
        return f"must be {expected}."
    return error["msg"].replace("Input should", "must") + "."


def _keys(model: type[BaseModel], path: KeyPath) -> list[str]:
    """The keys of the innermost model on the way to `path`."""
    fields = {item.alias or name: item.annotation for name, item in model.model_fields.items()}
    for position, step in enumerate(path):
        if inner := next(_models(fields.get(str(step))), None):
            return _keys(inner, path[position + 1 :])
    return list(fields)


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _models(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
