"""Works out, at start-up, which vital word goes to which register of the status block."""

from array import array

from .. import codes
from .. import registers as at
from ..vital import counting, crossing, relays, reset, section
from ..vital.evaluator import Evaluator


def first_block(ids: "tuple[int, int, int, int]", release: int, flags: int) -> "array[int]":
    """With the registers that never change. `ids` is channel, firmware id, site id and boot id."""
    block = array("H", bytes(2 * at.STATUS_SIZE))
    block[at.VERSION] = at.MAP_VERSION
    block[at.CHANNEL] = ids[0]
    block[at.RELEASE] = release
    block[at.FLAGS] = flags
    for address, value in zip((at.FIRMWARE_ID, at.SITE_ID, at.BOOT), ids[1:]):
        block[address], block[address + 1] = divmod(value, 0x10000)
    for base in range(at.SECTIONS, at.POINTS, at.SECTION_SIZE):
        for address in range(base + at.REFUSALS, base + at.RESET_RESULT):
            block[address] = codes.OWN_FAULT
    return block


def copies(evaluator: Evaluator) -> "array[int]":
    """Four numbers for each register: the word, a shift, a mask, and the address."""
    found = array("H")

    def copy(record: memoryview, word: int, to: int, shift: int = 0, mask: int = 0xFFFF) -> None:
        found.extend(array("H", (evaluator.state.index_of(record) + word, shift, mask, to)))

    copy(evaluator.counter.words, counting.DAMPED, at.DAMPED)
    copy(evaluator.relays.words, relays.DRIVEN, at.DRIVEN)
    copy(evaluator.relays.words, relays.UP, at.RELAYS_UP)
    if evaluator.crossing:
        copy(evaluator.crossing.words, crossing.OPEN, at.CROSSING_OPEN)
    for index, each in enumerate(evaluator.sections):
        base = at.SECTIONS + index * at.SECTION_SIZE
        copy(each.words, section.STATE, base + at.STATE)
        copy(each.words, section.AXLES, base + at.AXLES)
        copy(each.words, section.DIRECTION, base + at.DIRECTION)
        copy(each.words, section.LAST, base + at.LAST_EVENT)
        copy(each.words, section.UNPROVED, base + at.UNPROVED)
        copy(each.words, section.CAUSE, base + at.CAUSE, 0, 0xFF)
        copy(each.words, section.CAUSE, base + at.CAUSE_SUBJECTS, 8)
        copy(evaluator.resets[index].words, reset.RESULT, base + at.RESET_RESULT)
        copy(evaluator.resets[index].words, reset.REQUESTS, base + at.RESET_REQUESTS)
    for index in range(4):
        first = counting.POINTS + index * counting.POINT_SIZE
        base = at.POINTS + index * at.POINT_SIZE
        for word, total in (
            (counting.FORWARD, at.FORWARD_TOTAL),
            (counting.BACKWARD, at.BACKWARD_TOTAL),
        ):
            copy(evaluator.counter.words, first + word, base + total, 16)
            copy(evaluator.counter.words, first + word, base + total + 1)
    return found
