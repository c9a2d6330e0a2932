"""What every part of a Study shares: it is frozen, and knows where each value was written."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import PydanticUndefined

from wagopt.dsl.diagnostics import Place


@dataclass(frozen=True)
class SourceText:
    """Where a value stands, and its text with parameters filled in."""

    place: Place
    text: str
    parts: tuple[Place, ...] = ()  # of a list's items, or of a, b and c in `a x b x c`


class Kind:
    """How a value is written, and what it may be. `kinds` has one for each form."""


@dataclass(frozen=True)
class Setting:
    """A field that the user writes as `name = value`."""

    kind: Kind
    description: str
    required: bool
    default: object
    unset: str | None


def setting(description: str, default: object = PydanticUndefined, unset: str | None = None) -> Any:
    """A model's field. `unset` says in words what leaving it out means, where no value does."""
    return Field(default, description=description, json_schema_extra={"unset": unset})


class Node(BaseModel):
    """A block, statement or call. Quantities are in the inside system of `dsl.units`."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    # By field, and under "" for the node itself. Dumps leave it out, so they compare meanings.
    origins: Annotated[Any, Field(default_factory=dict, exclude=True, repr=False)]

    def place(self, field: str = "", part: int | None = None) -> Place:
        """Where a field's value, or one part of it, is written; for a default, the node."""
        origin: SourceText = self.origins.get(field) or self.origins[""]
        return origin.parts[part] if part is not None and part < len(origin.parts) else origin.place

    def written(self, field: str = "") -> str:
        """A field that is `given`, as the user wrote it, such as `9000 ft`."""
        origin: SourceText = self.origins[field]
        return origin.text

    def given(self, field: str) -> bool:
        """Whether the study states this field, as opposed to leaving it at its default."""
        return field in self.origins

    @classmethod
    def settings(cls) -> dict[str, Setting]:
        """The fields that have a kind, in order."""
        return {
            name: Setting(
                kind,
                field.description or "",
                field.is_required(),
                field.default,
                str(extra["unset"]) if extra["unset"] else None,
            )
            for name, field in cls.model_fields.items()
            for kind in field.metadata
            if isinstance(kind, Kind) and isinstance(extra := field.json_schema_extra, dict)
        }
