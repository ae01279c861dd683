"""The output relays: each is held against its own read-back, and against the other channel's."""

import micropython
from micropython import const

from ..tables import codes
from . import inputs, link
from .faults import Faults
from .memory import Memory

_STEPS = const(0)
DRIVEN = const(1)  # mask of outputs
_WORDS = const(DRIVEN + 1)

_DRIVABLE = const(0)  # mask of outputs; none in test mode

_FOLLOW_CYCLES = const(8)  # twice the time that a relay may take to fall
_PEER_FOLLOW_CYCLES = const(40)  # the peer has long reported it, if its own check works


class Relays:
    def __init__(
        self, outputs: int, test_mode: bool, faults: Faults, state: Memory, fixed: Memory
    ) -> None:
        self.words = state.step_record(_WORDS)
        self._late = state.record(outputs)  # cycles in which a relay has not followed its drive
        self._peer_late = state.record(outputs)  # cycles with the peer's up, and this one undriven
        self._fixed = fixed.holding(0 if test_mode else (1 << outputs) - 1)
        self._faults = faults

    @micropython.viper
    def step(self, wanted: int, contacts: ptr32, peer: ptr32) -> int:
        """Returns the outputs to drive."""
        s = ptr32(self.words)
        fixed = ptr32(self._fixed)
        late = ptr32(self._late)
        peer_late = ptr32(self._peer_late)
        s[_STEPS] += 1
        driven = wanted & fixed[_DRIVABLE]
        up = contacts[inputs.RELAYS_UP]
        just_changed = driven ^ s[DRIVEN]
        not_following = (driven ^ up) & ~just_changed
        up_in_peer_alone = peer[link.PEER_RELAYS_UP] & ~driven if peer[link.PEER_HEALTHY] else 0
        for output in range(int(len(self._late))):
            relay = 1 << output
            if not not_following & relay:
                late[output] = 0
            elif late[output] < _FOLLOW_CYCLES:
                late[output] += 1
            elif up & relay:
                self._faults.note(codes.RELAY_STUCK_UP, relay)
            else:
                self._faults.note(codes.RELAY_STUCK_DOWN, relay)
            if not up_in_peer_alone & relay:
                peer_late[output] = 0
            elif peer_late[output] < _PEER_FOLLOW_CYCLES:
                peer_late[output] += 1
            else:
                self._faults.note(codes.RELAY_STUCK_UP, relay)
        s[DRIVEN] = driven
        return driven
