"""A controller's own input registers. They follow the two headers of registers.py.

A set has one bit for each member, as in controller/wiring.py.
"""

from . import faults, registers, states
from .rows import Block, listed

STATUS = Block(registers.HEADER.size)
STATE = STATUS.at(28, listed(states.ROAD_STATE_NAMES))
INDICATOR = STATUS.at(29, listed(states.INDICATOR_NAMES))
DEMANDS = STATUS.at(30, "the set of " + ", ".join(states.DEMAND_NAMES))
HOLDING = STATUS.at(31, "1 while the holding input holds")
MAINS = STATUS.at(32, "1 while the mains is there")
RED1_FLASHING = STATUS.at(33, "the set of signals whose first red is proved")
RED2_FLASHING = STATUS.at(34, "likewise")
WHITE_FLASHING = STATUS.at(35, "likewise")
BARRIERS_UP = STATUS.at(36, "the set of barriers, by their end contacts")
BARRIERS_DOWN = STATUS.at(37, "likewise")
CLOSINGS = STATUS.at(38, "since the start, modulo 65,536")
FAULTS = STATUS.at(40, "for each code, the set of its subjects", 64)
STATUS_SIZE = STATUS.size

DETAILS = Block(registers.DETAIL_HEADER_SIZE)
EXACT_FAULTS = DETAILS.at(6, "as `FAULTS`, with room for later codes; all 0 on a board of release 0.2", faults.FAULT_CODES)
DETAIL_SIZE = DETAILS.size
