"""The messages between the bench and a channel's process. The host tools import this module.

Each request is a header and its data, and gets one reply: a header and its data.
"""

# operation, contacts, samples, clock, then the sizes in bytes of edges, link data and office data.
# An edge is a 16-bit sample index and the 16-bit sample that holds from there on.
REQUEST = "<BBHIHHH"
CYCLE = 0
POWER_ON = 1  # in place of the edges: 32 bytes of entropy; in place of the contacts: test mode
STATUS = 2  # the reply has the status block in place of the link data
RUN = 3  # in place of the edges: Python source; the reply has `result` as JSON, for the link data
OVERRUN = 0xFFFF  # in place of the number of samples

# outputs driven, flags, then the sizes in bytes of link data, office data and new log entries
REPLY = "<BBHHH"
TEST_PULSE = 1

LINK_BYTES = 160  # the most in one request
OFFICE_BYTES = 128
