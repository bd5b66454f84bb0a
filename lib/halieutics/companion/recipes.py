"""How the values in a chapter's ``parameters`` cell become a model."""

import re
from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, field, fields
from typing import TypeVar

from ..models import Model, ParameterError
from ..models.parameters import Parameter

M = TypeVar("M", bound=Model)
Values = Mapping[str, float]


@dataclass(frozen=True)
class Recipe:
    """The classes that a chapter's parameters belong to. Most chapters need only one class."""

    kinds: tuple[type[Model], ...]
    #: The source's names for what the library names otherwise.
    renamed: dict[str, str] = field(default_factory=dict)
    #: Parameters that belong to none of the classes.
    extra: dict[str, Parameter] = field(default_factory=dict)
    #: Values that the reader cannot change.
    fixed: dict[str, float] = field(default_factory=dict)
    #: Makes the model, if it is not simply of the first class.
    choose: Callable[["Recipe", Values], Model] | None = None
    #: The parameters that the chosen model has no use for.
    unused: Callable[[Values], list[str]] = lambda _: []
    #: A sentence for the head of an exported script, with parameters in braces.
    note: str = ""

    def parameters(self) -> dict[str, Parameter]:
        """The meaning and range of each parameter, under the chapter's name for it."""
        declared = (item for kind in self.kinds for item in kind.parameters().items())
        return {self.renamed.get(name, name): p for name, p in declared} | self.extra

    def optional(self) -> set[str]:
        """The parameters for which a class has a default."""
        found = (x.name for kind in self.kinds for x in fields(kind) if x.default is not MISSING)
        return {self.renamed.get(name, name) for name in found}

    def model(self, values: Values) -> Model:
        return self.choose(self, values) if self.choose else self.make(self.kinds[0], values)

    def make(self, kind: type[M], values: Values, **fixed: float | Model) -> M:
        """A model of one class. An error uses the chapter's names."""
        names = {name: self.renamed.get(name, name) for name in kind.parameters()}
        given = {name: values[ours] for name, ours in names.items() if ours in values}
        try:
            return kind(**given | self.fixed | fixed)
        except ParameterError as error:
            message = re.sub(r"\w+", lambda word: names.get(word[0], word[0]), str(error))
            raise ParameterError(message) from None
