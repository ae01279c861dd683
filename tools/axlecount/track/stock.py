"""The trains that ship: some of EN 1991-2 Annex D, the ten HSLM-A, and three small vehicles.

The standard gives axle spacings and no wheels, so 920 mm is assumed. The manual says what
the figures were checked against.
"""

from axlecount.track.train import Train

# Each vehicle from buffer to buffer: overhang, the gaps between its axles, overhang.
_SIX_AXLE_LOCOMOTIVE = (1.4, 2.2, 2.2, 6.9, 2.2, 2.2, 1.4)
_POWER_CAR = (4.7, 3.0, 8.46, 3.0, 2.0)
_MOTOR_COACH = (2.15, 2.5, 14.0, 2.5, 2.15)
_ANNEX_D: dict[str, list[tuple[float, ...]]] = {
    "type-1": [_SIX_AXLE_LOCOMOTIVE, *[(1.8, 2.6, 11.5, 2.6, 1.8)] * 12],
    "type-2": [(1.4, 3.3, 6.7, 3.3, 1.4), *[(2.5, 2.5, 16.5, 2.5, 2.5)] * 10],
    "type-3": [_POWER_CAR, *[(2.45, 2.5, 16.5, 2.5, 2.45)] * 13, _POWER_CAR[::-1]],
    "type-5": [(2.0, 2.1, 2.1, 4.4, 2.1, 2.1, 2.0), *[(2.0, 1.8, 1.8, 5.7, 1.8, 1.8, 2.0)] * 15],
    "type-8": [_SIX_AXLE_LOCOMOTIVE, *[(2.1, 5.5, 2.1)] * 20],
    "type-9": [_MOTOR_COACH, (2.15, 2.5, 11.5, 2.5, 2.15), _MOTOR_COACH] * 2,
}
# A1 to A10: intermediate coaches, their length, and the axle spacing of their bogies
_HSLM_A = (
    (18, 18, 2.0),
    (17, 19, 3.5),
    (16, 20, 2.0),
    (15, 21, 3.0),
    (14, 22, 2.0),
    (13, 23, 2.0),
    (13, 24, 2.0),
    (12, 25, 2.5),
    (11, 26, 2.0),
    (11, 27, 2.0),
)


def _coupled(name: str, vehicles: list[tuple[float, ...]]) -> Train:
    gaps = list(vehicles[0])
    for overhang, *rest in vehicles[1:]:
        gaps[-1] += overhang
        gaps += rest
    return Train(name, tuple(gaps[1:-1]))


def _hslm_a(number: int, coaches: int, coach_m: float, bogie_m: float) -> Train:
    """A power car and an end coach at each end; the coaches share their bogies."""
    coupling_m = 3.525
    end = (3.0, 11.0, 3.0, coupling_m, bogie_m, coach_m - coupling_m / 2 - 1.5 * bogie_m)
    middle = (bogie_m, *(coach_m - bogie_m, bogie_m) * coaches)
    return Train(f"hslm-a{number}", end + middle + end[::-1])


TRAINS = {
    train.name: train
    for train in (
        *(_coupled(name, vehicles) for name, vehicles in _ANNEX_D.items()),
        *(_hslm_a(number, *figures) for number, figures in enumerate(_HSLM_A, 1)),
        # These three are assumed, and from no standard.
        Train("wagon", (1.8, 12.8, 1.8)),
        Train("railcar", (8.0,), 840),
        Train("trolley", (0.7,), 300),
    )
}
