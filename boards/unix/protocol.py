"""The messages between the bench and a process. The host tools import this module.

A process holds one channel or both, each in a numbered seat. Every request is a header and its
data, and gets one reply: a header and its data.
"""

REQUEST = "<BBH"  # operation, seat, bytes of data
MOST_BYTES = 16_384
CYCLES = 0  # the data is a plan: one or more cycles
POWER_ON = 1  # the data is 32 bytes of entropy
TEST_MODE_ON = 2  # the same
STATUS = 3  # the reply has the status registers in place of the link data
RUN = 4  # the data is Python source; the reply has `result` as JSON in place of the link data
EMPTY_LINK = 5

# One cycle of a plan is these 32-bit words, then its edges, its link data and its office data.
SEAT = 0
WORDS = 1  # in all, up to the next cycle
FLAGS = 2
CONTACTS = 3  # two words, the lower first
CLOCK_US = 5
SUPPLY_PERMILLE = 6
SAMPLES = 7
UNDER_TEST = 8  # a sample during the input test
ARRIVED = 9  # how many bytes of the other seat's latest frame
EDGES = 10  # how many. Each is a 16-bit sample index and the 16-bit sample from there on.
LINK_DATA = 11  # bytes
OFFICE_DATA = 12
HEAD_WORDS = 13
WORD_BYTES = 4

STANDS_STILL = 1
NEIGHBOUR_CUT_OFF = 2  # what this cycle sends does not reach the other seat
OVERRUN = 0xFFFF  # in place of the number of samples

# A process runs a plan up to the first cycle that drives other outputs than that seat's last one,
# answers the office or logs something. The reply has the number of cycles run and, of the last
# one: outputs driven, then the sizes in bytes of link data, office data and log entries.
REPLY = "<HIHHH"

LINK_BYTES = 256  # the most in one cycle
OFFICE_BYTES = 128
