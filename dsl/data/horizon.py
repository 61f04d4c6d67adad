"""The years that one plan must serve: one for each stage in each future."""

from dataclasses import dataclass

from .dataset import Dataset


@dataclass(frozen=True)
class Stage:
    """Years that share a plan. A case without stages has one, with no name."""

    name: str = ""
    first_year: int = 0
    years: int = 1
    worth: float = 1.0  # of a dollar in each of its years, discounted to the first stage


@dataclass(frozen=True)
class Future:
    """A case without futures has one, with no name."""

    name: str = ""
    probability: float = 1.0


@dataclass(frozen=True)
class Year:
    """Years may differ in their periods and hours, but share the members of every other set."""

    stage: int  # a position among the horizon's stages
    future: int
    dataset: Dataset


@dataclass(frozen=True)
class Horizon:
    years: tuple[Year, ...]  # the first stage in each future, then the second, and so on
    stages: tuple[Stage, ...] = (Stage(),)
    futures: tuple[Future, ...] = (Future(),)
    risk_weight: float = 0.0
    risk_level: float = 0.9

    @classmethod
    def of_one_year(cls, dataset: Dataset) -> "Horizon":
        return cls((Year(0, 0, dataset),))

    @property
    def has_stages(self) -> bool:
        return bool(self.stages[0].name)

    @property
    def has_futures(self) -> bool:
        return bool(self.futures[0].name)

    def weight(self, year: Year) -> float:
        """What a dollar in the year adds to the mean discounted cost."""
        return self.stages[year.stage].worth * self.futures[year.future].probability
