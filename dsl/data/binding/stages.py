"""The stages and the futures of a run, worked out from its settings."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from ...errors import Fault, InputError, Place, did_you_mean
from ...language.formulation import Formulation, Parameter
from ..horizon import Future, Horizon, Stage
from ..overlays import Given, Overlay
from ..settings import Settings
from ..tables.folder import Findings
from ..tables.table import shown
from .values import parse_value

LONGEST_STAGE = 1000
PROBABILITY_ROUNDING = 1e-6

_DISCOUNT_RATE = Parameter(name="discount_rate", family="", default=0.0, min=0, max=1)
_RISK_WEIGHT = Parameter(name="risk_weight", family="", default=0.0, min=0, max=1)
_RISK_LEVEL = Parameter(name="risk_level", family="", default=0.9, min=0, max=1)
_PROBABILITY = Parameter(name="probability", family="", above=0, max=1)
_YEARS = Parameter(name="years", family="", min=1, max=LONGEST_STAGE)
_WORTH = Parameter(name="worth", family="", above=0)
# Given under `parameters:`, though no family declares them, and the same in every year.
HORIZON_SETTINGS = tuple(one.name for one in (_DISCOUNT_RATE, _RISK_WEIGHT, _RISK_LEVEL))


def outline_horizon(
    formulation: Formulation, settings: Settings, chosen: Sequence[str] | None, findings: Findings
) -> Horizon:
    """The horizon without its years, and with only the chosen futures."""
    rate, risk_weight, risk_level = (
        _setting(one, bool(is_used), formulation, settings, findings)
        for one, is_used in (
            (_DISCOUNT_RATE, settings.stages),
            (_RISK_WEIGHT, settings.futures),
            (_RISK_LEVEL, settings.futures),
        )
    )
    stages: tuple[Stage, ...] = ()
    futures: tuple[Future, ...] = ()
    with findings.gather():
        stages = _stages(settings.stages, rate)
    with findings.gather():
        futures = _choose(_futures(settings.futures), chosen, settings)
    findings.raise_errors()
    return Horizon((), stages or (Stage(),), futures or (Future(),), risk_weight, risk_level)


def number_of(given: Given, parameter: Parameter, subject: str) -> float:
    try:
        return float(parse_value(given.text, parameter, {}))
    except ValueError as error:
        raise InputError(Fault(f"{subject} is {shown(given.text)}, {error}", given.place)) from None


def _setting(
    setting: Parameter,
    is_used: bool,
    formulation: Formulation,
    settings: Settings,
    findings: Findings,
) -> float:
    """A user's family may have a parameter of the same name, with a meaning of its own."""
    name, value = setting.name, float(setting.default or 0)
    own = formulation.parameters.get(name) or formulation.idle_parameters.get(name)
    given = settings.parameters.get(name)
    if given is None or not given.text or (own and not is_used):
        return value
    lacking = "stages" if setting is _DISCOUNT_RATE else "futures"
    if own:
        message = f"the family '{own.family}' declares '{name}', and the {lacking} read it too."
        findings.notices.append(Fault(message, given.place))
    elif not is_used and not given.place.line:
        findings.notices.append(Fault(f"this has no effect without {lacking}.", given.place))
    with findings.gather():
        value = number_of(given, setting, name)
        if setting is _RISK_LEVEL and value == 1:
            message = "risk_level must be below 1. At 0.95, the risk is that of the dearest 5 %."
            raise InputError(Fault(message, given.place))
    return value


def _stages(overlays: Mapping[str, Overlay], rate: float) -> tuple[Stage, ...]:
    findings = Findings()
    lengths = {}
    for name, overlay in overlays.items():
        if not (name.isascii() and name.isdigit() and len(name) <= 4):
            message = f"the stage {shown(name)} must be named by its first year, such as 2030."
            findings.errors.append(Fault(message, overlay.place))
        if given := overlay.keys.get("years"):
            with findings.gather():
                lengths[name] = _length(name, given)
    findings.raise_errors()

    for name, following in pairwise(overlays):
        distance = int(following) - int(name)
        if distance <= 0:
            message = f"the stage {following} comes after {name}. Put the stages in order of time."
            raise InputError(Fault(message, overlays[following].place))
    length = 1
    for name, following in pairwise(overlays):
        length = int(following) - int(name)
        if lengths.setdefault(name, length) != length:
            trouble = "overlaps" if lengths[name] > length else "leaves a gap before"
            message = (
                f"the stage {name} ends with {int(name) + lengths[name] - 1}, so it {trouble} "
                f"the stage {following}. Write `years: {length}`, or leave it out."
            )
            findings.errors.append(Fault(message, overlays[name].keys["years"].place))
    findings.raise_errors()

    stages = []
    for name in overlays:
        start, years = int(name) - int(next(iter(overlays))), lengths.get(name, length)
        worth = sum((1 + rate) ** -(start + year) for year in range(years))
        if given := overlays[name].keys.get("worth"):
            worth = number_of(given, _WORTH, f"`worth` of the stage {name}")
        stages.append(Stage(name, int(name), years, worth))
    return tuple(stages)


def _length(stage: str, given: Given) -> int:
    subject = f"`years` of the stage {stage}"
    years = number_of(given, _YEARS, subject)
    if not years.is_integer():
        raise InputError(Fault(f"{subject} must be a whole number.", given.place))
    return int(years)


def _futures(overlays: Mapping[str, Overlay]) -> dict[str, float]:
    """How likely each future is, up to a common factor."""
    findings = Findings()
    given = {name: one.keys.get("probability") for name, one in overlays.items()}
    odds = dict.fromkeys(overlays, 1.0)
    for name, probability in given.items():
        if not name.strip():
            findings.errors.append(Fault("this future has no name.", overlays[name].place))
        elif probability:
            with findings.gather():
                subject = f"the probability of the future {shown(name)}"
                odds[name] = number_of(probability, _PROBABILITY, subject)
        elif any(given.values()):
            message = f"the future {shown(name)} has no probability. Give one to all, or to none."
            findings.errors.append(Fault(message, overlays[name].place))
    findings.raise_errors()
    last = next(reversed(given.values()), None)
    if last and abs((total := sum(odds.values())) - 1) > PROBABILITY_ROUNDING * len(odds):
        message = (
            f"the probabilities of the futures add up to {total:.7g}, and must add up to 1. "
            "Mend them, or leave them all out for futures that are equally likely."
        )
        raise InputError(Fault(message, last.place))
    return odds


def _choose(
    odds: Mapping[str, float], chosen: Sequence[str] | None, settings: Settings
) -> tuple[Future, ...]:
    if chosen is not None:
        place = Place("--futures")
        if not odds:
            message = f"the case has no futures. Add `futures:` to {settings.file.name} first."
            raise InputError(Fault(message, place))
        listing = f" It has {', '.join(odds)}."
        if not chosen:
            raise InputError(Fault(f"name at least one future of the case.{listing}", place))
        if unknown := [name for name in chosen if name not in odds]:
            # Years are all alike, so one of them is no hint.
            hints = {n: "" if n.isdigit() else did_you_mean(n, odds) for n in unknown}
            raise InputError(
                *(
                    Fault(f"the case has no future {shown(name)}.{hint or listing}", place)
                    for name, hint in hints.items()
                )
            )
        odds = {name: value for name, value in odds.items() if name in chosen}
    return tuple(Future(name, value / sum(odds.values())) for name, value in odds.items())
