"""Chooses a strategy and solves a program."""

from ..compiler.program import Program
from .clock import Clock
from .monolithic import solve_whole
from .options import Options
from .scaling import scale
from .solution import Solution


def solve(program: Program, options: Options, start=None, checkpoint=None) -> Solution:
    clock = Clock(options.time_limit)
    scaled, scaling = scale(program)
    with clock.catching_interrupts():
        return scaling.restore(solve_whole(scaled, options, clock))
