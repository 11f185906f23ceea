"""The comparison lets additions pass, and nothing else."""

import pytest
from release.python_surface import describe_call
from release.recorded import breaks


@pytest.mark.parametrize(
    ("then", "now", "is_kept"),
    [
        ({"a": {"b": 1}}, {"a": {"b": 1, "c": 2}, "d": 3}, True),
        ({"a": {"b": 1}}, {"a": {"c": 1}}, False),
        ({"a": {}}, {"a": None}, False),
        ({"default": 1}, {"default": 1.0}, False),
        ({"default": [1]}, {"default": [1, 2]}, False),
        ({"fields": ["a", "b"]}, {"fields": ["a", "b", "c"]}, True),
        ({"fields": ["a", "b"]}, {"fields": ["a", "c", "b"]}, False),
        ({"fields": ["a", "b"]}, {"fields": ["a"]}, False),
        ({"choices": ["a", "b"]}, {"choices": ["c", "b", "a"]}, True),
        ({"choices": ["a", "b"]}, {"choices": ["a", "c"]}, False),
        ({"required": ["a"]}, {"required": []}, True),
        ({"required": ["a"]}, {"required": ["a", "b"]}, False),
    ],
)
def test_only_additions_pass(then, now, is_kept):
    assert (breaks(then, now) == []) == is_kept


@pytest.mark.parametrize(
    ("now", "is_kept"),
    [
        (lambda a, b=1, d=3, *, e=4, c=2: None, True),
        (lambda a=0, b=1, c=2: None, True),
        (lambda a, d=3, b=1, *, c=2: None, False),
        (lambda a, b=1, *, c=2, d: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, /, b=1, *, c=2: None, False),
        (lambda a, b=5, *, c=2: None, False),
        (lambda z, b=1, *, c=2: None, False),
        (lambda a, b=1: None, False),
    ],
)
def test_a_signature_must_take_every_old_call(now, is_kept):
    then = describe_call(lambda a, b=1, *, c=2: None)
    assert (breaks(then, describe_call(now)) == []) == is_kept


def test_a_break_names_its_place():
    assert breaks({"a": {"b": 1, "c": 2}}, {"a": {"b": 3}}) == [
        "a > b: was 1, is 3",
        "a > c: is gone",
    ]
