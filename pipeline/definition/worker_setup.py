"""The part of a campaign that its workers need."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from ...problems import PROBLEMS, Problem
from .variants import Variant

if TYPE_CHECKING:
    from ...algorithms.plugins import FunctionSpec


@dataclass(frozen=True)
class Setup:
    """What all the work of a campaign shares. It goes to each worker once."""

    campaign_id: str
    problem_name: str
    problem_code: "FunctionSpec | None"
    variants: tuple[Variant, ...]
    id_labels: tuple[str, ...]

    def problem(self) -> Problem:
        return cast(Problem, self.problem_code.load()) if self.problem_code else PROBLEMS[self.problem_name]
