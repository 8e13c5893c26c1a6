"""Pydantic building blocks for scenarios and options, with errors in our own wording."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetPydanticSchema,
    TypeAdapter,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)
from pydantic_core import PydanticKnownError, core_schema

from projection_engine.errors import InputError, input_error

Model = TypeVar("Model")

_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


class Entries(BaseModel):
    """A JSON object that refuses unknown keys."""

    # Building each validator on first use keeps the import quick.
    model_config = ConfigDict(extra="forbid", defer_build=True)

    def chosen(self) -> dict[str, Any]:
        """Return the entries that differ from their defaults, keyed as in JSON."""
        return {
            field.alias or name: value
            for name, field in type(self).model_fields.items()
            if (value := getattr(self, name)) not in (None, {}, field.default)
        }


def validated(model: type[Model], given: object, what: str) -> Model:
    """Return `given` as a model, or raise an InputError that calls it `what`."""
    adapter = _adapter(model)
    try:
        return adapter.validate_python(given)
    except ValidationError as error:
        raise input_error(error, adapter.json_schema(), what) from error


def between(low: float, high: float, *, whole: bool = False) -> GetPydanticSchema:
    """Annotate a number with its limits. Text, booleans and NaN are refused."""
    limits = Field(ge=low, le=high, strict=True)
    if whole:
        return _validated_as(Annotated[int, limits, BeforeValidator(_int_if_whole)])
    return _validated_as(Annotated[float, limits, WrapValidator(_keep_int)])


def one_of(choices: Iterable[str]) -> GetPydanticSchema:
    """Annotate text with the values that it may have."""
    return GetPydanticSchema(lambda *_: core_schema.literal_schema(list(choices)))


def at_most(limit: int, owner: str, members: str) -> GetPydanticSchema:
    """Annotate a list or an object with a size limit that is checked before its members are."""

    def check(given: object) -> object:
        if isinstance(given, Mapping | list | tuple) and len(given) > limit:
            raise InputError(f"{owner} may have {limit} {members}, and this has {len(given):,}.")
        return given

    size = Field(max_length=limit)  # for the JSON Schema
    return GetPydanticSchema(
        lambda kind, handler: handler.generate_schema(Annotated[kind, size, BeforeValidator(check)])
    )


def _validated_as(annotation: object) -> GetPydanticSchema:
    return GetPydanticSchema(lambda _, handler: handler.generate_schema(annotation))


def _int_if_whole(given: object) -> object:
    return int(given) if isinstance(given, float) and given.is_integer() else given


def _keep_int(given: object, validate: ValidatorFunctionWrapHandler) -> object:
    """Validate a number, and leave 2030 as it is, so that it is not saved as 2030.0."""
    # Pydantic would accept anything that has a float value, such as a NumPy boolean.
    if not isinstance(given, int | float):
        raise PydanticKnownError("float_type")
    validate(given)
    return given
