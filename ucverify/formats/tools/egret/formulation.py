"""How a result was solved. The network model and the kind of slack are arguments of Egret's call, and are not saved."""

from enum import Enum, auto

from ucverify.formats.tools.egret.elements import ModelData

MISMATCH = "p_balance_violation"


class Formulation(Enum):
    BUS_BALANCE = auto()  # the default: slack at every bus
    TRANSMISSION_LIMITS = auto()  # slack at the reference bus, and on every branch
    COPPER_PLATE = auto()


def formulation_of(data: ModelData) -> Formulation:
    """Each leaves its own keys in a result. Their values decide nothing."""
    if data.system.has(MISMATCH):
        if any(bus.has(MISMATCH) for bus in data.all("bus")):
            cause = "the buses have one too, so this mixes results with and without a network; solve the input again"
            raise data.system.error(MISMATCH, cause)
        return Formulation.COPPER_PLATE
    unpriced = [branch for branch in data.all("branch") if "violation_penalty" not in branch.data]
    if unpriced and all(branch.has_series("pf_violation") for branch in unpriced):
        return Formulation.TRANSMISSION_LIMITS
    return Formulation.BUS_BALANCE
