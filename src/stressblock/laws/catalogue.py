"""Every law by name."""

from collections.abc import Mapping
from types import MappingProxyType

from stressblock.laws import classical, power, rational
from stressblock.laws.law import Law

LAWS: Mapping[str, Law] = MappingProxyType(
    {law.name: law for law in (*classical.LAWS, *power.LAWS, *rational.LAWS)}
)


def get_law(name: str) -> Law:
    """The law of that name.

    Parameters
    ----------
    name : str
        A key of `LAWS`, such as "popovics".

    Returns
    -------
    Law
        For instance, ``get_law("popovics").stress(0.001, fc_mpa=40, eps_peak=0.002)``.

    Raises
    ------
    ValueError
        If there is no such law. The message lists the names.
    """
    if name not in LAWS:
        raise ValueError(f"There is no law '{name}'. The laws are: {', '.join(LAWS)}.")
    return LAWS[name]
