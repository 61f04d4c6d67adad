"""What a scenario, a stage or a future changes in a case's data, as case.yaml gives it."""

from dataclasses import dataclass, field, replace
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

from ..errors import Place
from ..language.reading.yaml_source import Document


def or_empty(value: object) -> object:
    return {} if value is None else value


def _single(value: object) -> object:
    if isinstance(value, dict | list):
        raise ValueError("must be a single value. Check the indentation, or put it in a table.")
    return value


STAGE_MARK = "{stage}"  # in the name of a future's folder

# Values stay as they were typed until their type is known.
Text = Annotated[str | None, BeforeValidator(_single)]
Value = Annotated[Text, WithJsonSchema({"type": ["number", "boolean", "string", "null"]})]
Number = Annotated[Text, WithJsonSchema({"type": ["number", "string", "null"]})]


class OverlayKeys(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    tables: Number = Field(None, description="A folder whose tables override those of the case.")
    parameters: Annotated[dict[str, Value], BeforeValidator(or_empty)] = Field(
        {}, description="Single values. One for a parameter over sets fills its blank cells."
    )
    scale: Annotated[dict[str, Number], BeforeValidator(or_empty)] = Field(
        {}, description="Factors that multiply parameters, wherever their values came from."
    )


class StageKeys(OverlayKeys):
    """Years that share a plan, and what differs in them from the case itself."""

    years: Number = Field(None, description="Its length. By default, until the next stage.")
    worth: Number = Field(
        None, description="How often its year's cost counts. By default, its discounted years."
    )


class FutureKeys(OverlayKeys):
    """One way in which the years may turn out, and what differs in it from the case itself."""

    probability: Number = Field(None, description="By default, all futures are equally likely.")


@dataclass(frozen=True)
class Given:
    """A value as it was typed."""

    text: str
    place: Place


@dataclass
class Overlay:
    place: Place  # of its name
    keys: dict[str, Given] = field(default_factory=dict)  # those that hold one value
    parameters: dict[str, Given] = field(default_factory=dict)
    scale: dict[str, Given] = field(default_factory=dict)

    @classmethod
    def read(cls, content: OverlayKeys, document: Document, *at: str) -> "Overlay":
        overlay = cls(document.key_place(*at))
        for key in ("tables", "years", "worth", "probability"):
            if text := (getattr(content, key, None) or "").strip():
                overlay.keys[key] = Given(text, document.place(*at, key))
        for key, given in (("parameters", overlay.parameters), ("scale", overlay.scale)):
            for name, text in getattr(content, key).items():
                given[name] = Given((text or "").strip(), document.key_place(*at, key, name))
        return overlay

    def in_stage(self, stage: str) -> "Overlay":
        """A future's folder may differ by stage."""
        given = self.keys.get("tables")
        if not (stage and given and STAGE_MARK in given.text):
            return self
        folder = Given(given.text.replace(STAGE_MARK, stage), given.place)
        return replace(self, keys=self.keys | {"tables": folder})

    def forget(self, key: str) -> None:
        group, _, name = key.partition(".")
        {"parameters": self.parameters, "scale": self.scale}.get(group, self.keys).pop(
            name or group, None
        )

    def override(self, key: str, given: Given, kind: type[OverlayKeys]) -> bool:
        """Set a dotted key, such as "scale.demand". False if this kind of overlay has none such."""
        match key.partition("."):
            case "parameters", ".", name:
                self.parameters[name] = given
            case "scale", ".", name if given.text:
                self.scale[name] = given
            case "scale", ".", name:
                self.scale[name] = Given("1", given.place)
            case "tables" | "years" | "worth" | "probability", "", "" if key in kind.model_fields:
                self.keys.pop(key, None)
                if given.text:
                    self.keys[key] = given
            case _:
                return False
        return True
