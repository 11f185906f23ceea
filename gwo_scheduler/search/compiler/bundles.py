"""A type for named tuples of many arrays, which compiled functions pass on in one piece.

Numba would spell out every field of every array, in each call and in each function's name. That
takes it longer to compile than the functions' own work.
"""

import hashlib
from typing import Any

from numba.core import types
from numba.extending import models, register_model, typeof_impl


class _Bundle(types.NamedTuple):
    def __init__(self, members: list[Any], named_tuple: Any) -> None:
        super().__init__(members, named_tuple)
        layout = repr((named_tuple.__module__, named_tuple._fields, self.name))  # type: ignore[has-type]
        self.name = f"{named_tuple.__name__}_{hashlib.sha256(layout.encode()).hexdigest()[:16]}"

    @property
    def key(self) -> str:
        return self.name


@register_model(_Bundle)
class _InOnePiece(models.TupleModel):
    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    def from_argument(self, builder: Any, value: Any) -> Any:
        return value


def register_bundle(named_tuple: type) -> None:
    @typeof_impl.register(named_tuple)
    def _(value: tuple[Any, ...], context: Any) -> _Bundle:
        return _Bundle([typeof_impl(member, context) for member in value], named_tuple)
