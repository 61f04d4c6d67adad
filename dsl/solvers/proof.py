"""Checks a solver's claims on the model as it was written: no solver, and no coefficient left out.

A miss is judged against the terms of its own row or column, so units do not matter. Sizes serve
only to tell rounding error from a number where all of those terms are about 0.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from ..compiler.program import LinearProgram
from ..data.dataset import Floats
from ..errors import Place
from .scaling import largest_terms

# Each is as small as HiGHS can be made to meet on real cases. Larger would let more through.
ROW_PRECISION = 1e-8  # of a row's terms
ROW_NOISE = 2e-7  # of a row's size
UNUSED = 1e5  # the most by which columns at 0 may raise that size, since theirs may be far off
DUAL_PRECISION = 1e-6  # of a column's cost and the duals' terms in it
DUAL_NOISE = 1e-9  # of the cost of a column's size
COST_PRECISION = 1e-7  # within which two bounds on the cost cannot be told apart
FAR = 1e6  # sizes; a bound so far off would turn rounding error into a real cost


@dataclass(frozen=True)
class Miss:
    """The worst row or column, and how many times its tolerance it is off."""

    ratio: float = 0.0
    at: int = 0

    def __bool__(self) -> bool:
        return not self.ratio <= 1


@dataclass(frozen=True)
class Flaw:
    """Why a claim is not proven, and the constraint or variable that it turns on."""

    problem: str
    name: str = ""
    place: Place | None = None

    @property
    def culprit(self) -> str:
        named = f"{_named(self.name, self.place)} is ill-scaled. " if self.name else ""
        return (
            f"{named}Look for numbers that differ by many orders of magnitude, such as a huge "
            "limit where a blank is meant."
        )

    def __str__(self) -> str:
        return f"{self.problem}, even when solved more tightly. {self.culprit}"


BROKEN_ROW = "The solver's plan breaks a row"
NO_BOUND = "The solver's duals do not prove its lower bound"
CROSSED = "The lower bound lies above the cost of a plan"
NO_RAY = "The solver finds no optimum, but gives no proof of that"


def _named(name: str, place: Place | None) -> str:
    return f"{place.file}:{place.line}: '{name}'" if place and place.line else f"'{name}'"


def dropped(name: str, place: Place | None) -> str:
    return (
        f"{_named(name, place)} has a coefficient under 1e-12 of the largest in its row, which "
        "HiGHS leaves out. The plan and the bound were checked with it."
    )


def widest_row(matrix: csr_array) -> int:
    """The row of a scaled matrix whose coefficients lie furthest from 1."""
    term = np.argmax(np.abs(np.log2(np.abs(matrix.data))))
    return int(np.searchsorted(matrix.indptr, term, side="right")) - 1


def _worst(ratios: Floats) -> Miss:
    at = int(np.argmax(ratios)) if len(ratios) else 0
    return Miss(float(ratios[at]), at) if len(ratios) else Miss()


def excess(program: LinearProgram, values: Floats) -> Floats:
    """How far each row lies outside its limits."""
    activity = program.matrix @ values
    return np.asarray(np.abs(activity - np.clip(activity, program.row_lower, program.row_upper)))


def worst_row(program: LinearProgram, values: Floats, sizes: Floats) -> Miss:
    matrix = program.matrix
    allowed = ROW_PRECISION * (abs(matrix) @ np.abs(values))
    largest = largest_terms(matrix, sizes)
    in_use = largest_terms(matrix, np.where(values != 0, sizes, 0.0))
    allowed += ROW_NOISE * np.where(in_use > 0, np.minimum(largest, UNUSED * in_use), largest)
    return _worst(excess(program, values) / np.where(allowed > 0, allowed, ROW_NOISE**2))


def signed(program: LinearProgram, duals: Floats) -> Floats:
    """Without those that lean on a side which their row lacks."""
    sides = np.where(duals > 0, program.row_lower, program.row_upper)
    return np.where(np.isfinite(sides), duals, 0.0)


def dual_bound(
    program: LinearProgram,
    duals: Floats,
    values: Floats,
    sizes: Floats,
    money: float,
    pull: Floats | float = 0.0,
) -> tuple[float, Miss]:
    """The bound on the cost that weak duality gives, unless a column is pushed without end.

    A push within rounding error is charged at the column's value. `pull` is the size of any terms
    that are already netted in the cost.
    """
    duals = signed(program, duals)
    used = np.flatnonzero(duals)
    sides = np.where(duals > 0, program.row_lower, program.row_upper)[used]
    reduced, noise = _reduced_costs(program, duals, sizes, money, pull)
    ratios = np.abs(reduced) / noise
    ends = np.where(reduced > 0, program.lower, program.upper)
    loose = np.isinf(ends) | ((np.abs(ends - values) > FAR * sizes) & (ratios <= 1))
    bound = duals[used] @ sides + reduced @ np.where(loose, values, ends) + program.offset
    return float(bound), _worst(np.where(loose, ratios, 0.0))


def _reduced_costs(
    program: LinearProgram, duals: Floats, sizes: Floats, money: float, pull: Floats | float = 0.0
) -> tuple[Floats, Floats]:
    """With how much of each may be rounding error."""
    terms = np.abs(program.cost) + np.abs(duals) @ abs(program.matrix) + pull
    return (
        program.cost - duals @ program.matrix,
        DUAL_PRECISION * terms + DUAL_NOISE * money / sizes,
    )


def mended(
    program: LinearProgram, duals: Floats, sizes: Floats, money: float, pull: Floats | float = 0.0
) -> Floats:
    """Duals that push no column without end, where one row can take each such push.

    A solver leaves pushes as large as its tolerance, and on a large model cannot meet a tighter
    one. Each is passed to the row whose other columns feel it least, such as a level's limit. The
    outcome is only another set of duals, for `dual_bound` to judge.
    """
    duals, matrix = signed(program, duals), program.matrix
    reduced, noise = _reduced_costs(program, duals, sizes, money, pull)
    is_loose = np.isinf(np.where(reduced > 0, program.lower, program.upper))
    pushed = np.flatnonzero(is_loose & (np.abs(reduced) > noise))
    terms = matrix[:, pushed].tocoo()
    rows, columns = terms.row[terms.data != 0], pushed[terms.col[terms.data != 0]]
    changes = reduced[columns] / terms.data[terms.data != 0]
    others = matrix[rows]
    others.data[others.indices == np.repeat(columns, np.diff(others.indptr))] = 0
    harm = np.abs(changes) * largest_terms(others, 1 / noise)
    sides = np.where(duals[rows] + changes > 0, program.row_lower[rows], program.row_upper[rows])
    order = np.argsort(harm, kind="stable")
    order = order[np.isfinite(sides[order])]
    chosen = order[np.unique(columns[order], return_index=True)[1]]
    np.add.at(duals, rows[chosen], changes[chosen])
    return duals


def proves_infeasible(program: LinearProgram, ray: Floats, sizes: Floats) -> bool:
    """By Farkas's lemma: with no cost at all, the ray still gives a bound above 0."""
    free = replace(program, cost=np.zeros_like(program.cost), offset=0.0)
    ray, near = signed(program, ray), np.clip(0.0, program.lower, program.upper)
    sides = np.abs(np.where(ray > 0, program.row_lower, program.row_upper))[ray != 0]
    unit = (np.abs(ray) * largest_terms(program.matrix, sizes)).max(initial=0.0)
    bound, miss = dual_bound(free, ray, near, sizes, unit or 1.0)
    return not miss and bound > 1e-11 * (np.abs(ray[ray != 0]) @ sides + unit)


def proves_unbounded(program: LinearProgram, direction: Floats, sizes: Floats) -> bool:
    """The cost falls along the direction, and no row or bound is ever met."""
    row_lower, row_upper, lower, upper = (
        np.where(np.isfinite(side), 0.0, side)
        for side in (program.row_lower, program.row_upper, program.lower, program.upper)
    )
    direction = np.clip(direction, lower, upper)
    reach = np.abs(direction / sizes).max(initial=0.0)
    cone = replace(program, row_lower=row_lower, row_upper=row_upper)
    falls = program.cost @ direction < -DUAL_PRECISION * (np.abs(program.cost) @ np.abs(direction))
    return bool(falls) and not worst_row(cone, direction, 1e-3 * reach * sizes)


def are_crossed(lower: float, upper: float, money: float) -> bool:
    return lower - upper > COST_PRECISION * max(abs(upper), money)
