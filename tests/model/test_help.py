"""`help()` explains the public classes, and its examples run."""

import doctest
import inspect
import re

import pytest

from greenshoots import model


@pytest.mark.parametrize("name", model.__all__)
def test_every_field_and_method_is_explained(name):
    public = getattr(model, name)
    fields = {key: part for part in public.__mro__ for key in inspect.get_annotations(part)}
    assert [key for key, part in fields.items() if key not in re.findall(r"\w+", part.__doc__)] == []
    defined = {
        key: one for part in public.__mro__ if "greenshoots" in part.__module__ for key, one in vars(part).items()
    }
    members = {key: one for key, one in defined.items() if not key.startswith("_") and key not in fields}
    assert [key for key, one in members.items() if not one.__doc__] == []


@pytest.mark.parametrize("public", [model.Monitor, model.Day])
def test_the_examples_run(public):
    examples = doctest.DocTestParser().get_doctest(public.__doc__, {}, public.__name__, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted
    assert not failed
