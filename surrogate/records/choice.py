"""Which channels are the load and the slip. Where their names leave that open, the user is asked."""

from collections.abc import Sequence
from typing import NamedTuple

from surrogate.errors import InputError, Problem
from surrogate.inputs.words import squeezed
from surrogate.records.channel import Channel, Role, specimen_named
from surrogate.tables.formats.grid import warn

# The vaguer the gauges' names, the better they must agree: the least travel at the peak load over the most.
# Uplift is under half of the slip in a sound test, and the ram adds the rig's own give to the slip.
_AGREEMENT_NEEDED = {
    Role.SLIP: 0.0,
    Role.GAUGE: 0.5,
    Role.DISPLACEMENT: 0.7,
    Role.UNKNOWN: 0.8,
    Role.TRAVEL: 0.8,
}


class Choice(NamedTuple):
    loads: list[Channel]
    gauges: list[Channel]
    agreement_needed: float
    notes: list[str]


def choose(channels: Sequence[Channel], load_names: Sequence[str], slip_names: Sequence[str]) -> Choice:
    """The channels that the user named, by header or by number from 1, or else those that their names show."""
    notes = []
    names = [squeezed(channel.bare_name) for channel in channels]
    ordinates = [
        c.bare_name for c in channels if squeezed(c.bare_name) == "y" or specimen_named([c.bare_name])
    ]
    is_digitised = names.count("x") == len(ordinates) == 1 and all(c.role is Role.UNKNOWN for c in channels)
    if is_digitised and not load_names and not slip_names:
        slip_names, load_names = ["x"], ordinates
        notes.append(f"X is taken as the slip and {ordinates[0]} as the load, as a digitiser names them")
    loads = _named(channels, load_names, "--load-column")
    gauges = _named(channels, slip_names, "--slip-column")
    loads = loads or [_load([channel for channel in channels if channel not in gauges], channels)]
    agreement_needed = 0.0
    if not gauges:
        gauges = _gauges([channel for channel in channels if channel not in loads], channels)
        role = gauges[0].role
        # Among slips that are named unalike, one may be across the beam.
        agreement_needed = _AGREEMENT_NEEDED[role if _are_alike(gauges) else Role.DISPLACEMENT]
        if role is Role.TRAVEL or (role in (Role.DISPLACEMENT, Role.UNKNOWN) and len(gauges) == 1):
            notes.append(
                f"{gauges[0]} is taken as the slip; if it is the machine's travel,"
                " the slips are too large and the stiffness too low"
            )
    for channel in loads:
        _check_unit(channel, "force", channels)
    for channel in gauges:
        _check_unit(channel, "length", channels)
    return Choice(loads, gauges, agreement_needed, notes)


def _named(channels: Sequence[Channel], names: Sequence[str], option: str) -> list[Channel]:
    for name in names:
        if not called(channels, name):
            raise InputError(f"{option}: there is no column {name!r}; the columns are {_listed(channels)}")
    return sorted({channel for name in names for channel in called(channels, name)})


def called(channels: Sequence[Channel], name: str) -> list[Channel]:
    """The channels that a header, or a column's number from 1, stands for."""
    found = [c for c in channels if c.name and squeezed(name) in map(squeezed, _spellings(c))]
    return found or [c for c in channels if name.strip() == str(c.place + 1)]


def _spellings(channel: Channel) -> tuple[str, ...]:
    return channel.name, channel.bare_name, f"{channel.name} {channel.unit_text}", str(channel)


def _listed(channels: Sequence[Channel]) -> str:
    return ", ".join(channel.name[:30] or str(channel) for channel in channels[:40])


def _of_role(channels: Sequence[Channel], role: Role, dimension: str) -> list[Channel]:
    """The channels that measure one kind of thing. One with an unknown name is judged by its unit alone."""
    fitting = [channel for channel in channels if channel.role is role]
    in_unit = [channel for channel in fitting if channel.unit and channel.unit.dimension == dimension]
    if role is Role.UNKNOWN:
        return in_unit
    families = {channel.family for channel in in_unit}
    without = [c for c in fitting if not c.unit and (not in_unit or c.family in families)]
    return sorted(in_unit + without)


def _load(free: Sequence[Channel], channels: Sequence[Channel]) -> Channel:
    loads = _of_role(free, Role.LOAD, "force") or _of_role(free, Role.UNKNOWN, "force")
    if len(loads) != 1:
        what = "several columns look" if loads else "no column looks"
        several = " Several are added, so give separate specimens one at a time." if loads else ""
        raise InputError(
            f"{what} like the load; name it with --load-column.{several} The columns are {_listed(channels)}"
        )
    return loads[0]


def _gauges(free: Sequence[Channel], channels: Sequence[Channel]) -> list[Channel]:
    by_role = {role: found for role in _AGREEMENT_NEEDED if (found := _of_role(free, role, "length"))}
    if not by_role:
        rams = _of_role(free, Role.RAM, "length")
        why = f" ({_listed(rams)} is the machine's travel)" if rams else ""
        raise InputError(
            f"no column looks like the slip{why}; name it with --slip-column. The columns are {_listed(channels)}"
        )
    role, gauges = next(iter(by_role.items()))
    rivals = _rivals(role, gauges, by_role)
    if rivals or not (role is Role.SLIP or _are_alike(gauges)):
        raise InputError(
            f"the slip gauges cannot be told among {_listed(sorted(gauges + rivals))};"
            " name each with --slip-column"
        )
    return gauges


def _are_alike(gauges: Sequence[Channel]) -> bool:
    return len({channel.family for channel in gauges}) == 1


def _rivals(role: Role, gauges: list[Channel], by_role: dict[Role, list[Channel]]) -> list[Channel]:
    """Other channels that may well be the slip gauges, or some of them."""
    unknown = [channel for channel in by_role.get(Role.UNKNOWN, []) if channel not in gauges]
    nameless = [channel for channel in unknown if not channel.name]  # as under a merged header
    if nameless or role is Role.SLIP:
        return nameless
    displacements = by_role.get(Role.DISPLACEMENT, [])
    if role is Role.GAUGE and len(displacements) > 1:
        return displacements
    # A lone LVDT beside a set of other gauges, or a lone displacement beside any, may be the machine's own.
    fewest = 2 if role is Role.GAUGE else 1
    return unknown if len(gauges) == 1 and len(unknown) >= fewest else []


def _check_unit(channel: Channel, dimension: str, channels: Sequence[Channel]) -> None:
    name = channel.name or str(channel)
    if channel.unit_text:
        if channel.unit is None or channel.unit.dimension != dimension:
            cause = f"is in {channel.unit_text!r}, which is not a unit of {dimension} that we know"
            raise InputError([Problem(None, name, cause)])
    elif any(other.unit and other.unit.us for other in channels):
        raise InputError([Problem(None, name, "states no unit, though others are in US units")])
    else:
        warn(f"the column {name!r} states no unit, and is taken as {'kN' if dimension == 'force' else 'mm'}")


def same_channels(
    chosen: Sequence[Channel], first: Sequence[Channel], later: Sequence[Channel], dimension: str
) -> list[Channel | None]:
    """Where a later block keeps each of the channels that were chosen in the first; None if it has none."""
    if later == first:
        return list(chosen)
    found: list[Channel | None] = []
    for channel in chosen:
        name = channel.bare_name.casefold()
        twins_before = sum(other.bare_name.casefold() == name for other in first[: channel.place])
        namesakes = [other for other in later if other.bare_name.casefold() == name][twins_before:]
        if namesakes and namesakes[0].unit_text != channel.unit_text:
            _check_unit(namesakes[0], dimension, later)
        found.append(namesakes[0] if namesakes else None)
    return found
