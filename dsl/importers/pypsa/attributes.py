"""What becomes of each input in PyPSA's tables of attributes: read, refused or without effect."""

import re

import numpy as np
import pandas as pd

from ...data.tables.table import fold
from .source import Network, Remarks

_LIFE = "active build_year lifetime capital_cost overnight_cost discount_rate fom_cost"
_SIZE = "{0} {0}_mod {0}_extendable {0}_min {0}_max {0}_set " + _LIFE
_DISPATCH = (
    f"{_SIZE.format('p_nom')} carrier p_min_pu p_max_pu p_set p_init marginal_cost committable "
    "start_up_cost shut_down_cost stand_by_cost min_up_time min_down_time up_time_before "
    "down_time_before ramp_limit_up ramp_limit_down ramp_limit_start_up ramp_limit_shut_down"
)
_BRANCH = f"{_SIZE.format('s_nom')} bus type x r num_parallel s_max_pu v_ang_max"
_HOLDING = "bus carrier sign p_set marginal_cost marginal_cost_storage standing_loss"
_MAINTENANCE = "maintenance_duration maintenance_pu maintenance_events"  # only if maintainable


def _table(**attributes: str) -> dict[str, frozenset[str]]:
    return {component: frozenset(names.split()) for component, names in attributes.items()}


# By us, or by PyPSA as it works out costs and impedances for us. Ports have no number here.
READ = _table(
    Bus="v_nom carrier",
    Carrier="co2_emissions max_growth max_relative_growth",
    Load="bus p_set sign active",
    Generator=f"{_DISPATCH} bus sign efficiency e_sum_min e_sum_max",
    Link=f"{_DISPATCH} bus efficiency length delay cyclic_delay",
    Process=f"{_DISPATCH} bus rate delay cyclic_delay",
    Line=f"{_BRANCH} carrier length",
    Transformer=f"{_BRANCH} model g b tap_ratio tap_position phase_shift phase_shift_min "
    "phase_shift_max",
    StorageUnit=f"{_SIZE.format('p_nom')} {_HOLDING} p_min_pu p_max_pu p_dispatch_set p_store_set "
    "spill_cost max_hours efficiency_store efficiency_dispatch inflow state_of_charge_set "
    "state_of_charge_initial state_of_charge_initial_per_period cyclic_state_of_charge "
    "cyclic_state_of_charge_per_period",
    Store=f"{_SIZE.format('e_nom')} {_HOLDING} e_min_pu e_max_pu e_set e_initial "
    "e_initial_per_period e_cyclic e_cyclic_per_period",
    GlobalConstraint="type investment_period bus carrier_attribute sense constant",
)
# On `n.optimize()`. Most are for power flow or for plots.
NO_EFFECT = _table(
    Bus="type x y unit location v_mag_pu_set v_mag_pu_min v_mag_pu_max",
    Carrier="color nice_name",
    Load="carrier type q_set",
    Generator=f"control type q_set weight {_MAINTENANCE}",
    Link=f"type terrain_factor {_MAINTENANCE}",
    Process=f"type length terrain_factor {_MAINTENANCE}",
    Line="g b terrain_factor v_ang_min",
    Transformer="tap_side v_ang_min",
    StorageUnit="control type q_set",
    Store="type q_set",
    ShuntImpedance="bus g b sign active",
    Shape="geometry component idx type",
)
REFUSED = {
    "marginal_cost_quadratic": "makes the cost quadratic, and gtepdsl's models are linear. Set it "
    "to 0, or split the asset into several with rising marginal costs.",
    "maintainable": "schedules maintenance, which is not imported. Set it to False, and lower "
    "p_max_pu for the time of the maintenance.",
}
# They act only through the impedances and ratings that PyPSA works out from them.
STANDARD_TYPES = ("LineType", "TransformerType")
_UNKNOWN = "is newer than this gtepdsl, and may change the optimum. Set it to its default."


def without_port(attribute: str) -> str:
    return re.sub(r"^(bus|efficiency|rate|delay|cyclic_delay)\d+$", r"\1", attribute)


def inputs_of(component: Network) -> list[str]:
    is_input = ~component.defaults["status"].str.contains("Output", na=False)
    return [name for name in component.defaults.index[is_input] if name != "name"]


def refuse_what_is_not_read(network: Network, remarks: Remarks) -> None:
    for component in network.components:
        kind = component.name
        if kind in STANDARD_TYPES or component.static.empty:
            continue
        known = READ.get(kind, frozenset()) | NO_EFFECT.get(kind, frozenset())
        for attribute in inputs_of(component):
            if without_port(attribute) not in known:
                for name in members_that_set(component, attribute):
                    remarks.refuse(kind, name, f"{attribute} {REFUSED.get(attribute, _UNKNOWN)}")
        _notice_slips(component, known, remarks)
        for attribute, curves in component.piecewise.items():
            for name in curves.columns.unique("name") if not curves.empty else ():
                problem = f"{attribute} is a piecewise curve, which is not imported."
                remarks.refuse(kind, name, f"{problem} Split the asset into one for each piece.")


def _notice_slips(component: Network, known: frozenset[str], remarks: Remarks) -> None:
    """Headers that PyPSA passes over, as an edit of its CSV files may leave them."""
    kind, static = component.name, component.static
    for column in static.columns.difference(component.defaults.index):
        if (meant := fold(str(column))) in known:
            remarks.notice(f"{kind} column", column, f"PyPSA ignores it. Is it {meant}?")
    if "name" in static.columns:
        remarks.notice(f"{kind} column", "name", "PyPSA takes the first column for the names.")
    members = static.index.get_level_values(-1)
    for attribute, series in component.dynamic.items():
        if attribute in known:
            for column in series.columns.get_level_values(-1).difference(members):
                remark = f"no {kind} has this name, so PyPSA ignores it. Mend the header."
                remarks.notice(f"{component.list_name}-{attribute} column", column, remark)


def members_that_set(component: Network, attribute: str) -> list[str]:
    """The active members in which an attribute is not at its default."""
    default, static = component.defaults.at[attribute, "default"], component.static
    names = []
    for frame in (static.filter([attribute]).T, component.dynamic.get(attribute, pd.DataFrame())):
        if not frame.empty:
            differs = (frame.notna() & (frame != default)).any().to_numpy()
            names += list(frame.columns.get_level_values(-1)[differs])
    is_active = np.broadcast_to(static.get("active", True), len(static))
    active = set(static.index.get_level_values(-1)[is_active])
    return [name for name in names if name in active]
