"""A counting point's account: all that the sections, the crossing and the other channel know of it.

Its totals only grow, so whoever reads it late loses nothing. It makes one promise. Between any two
times at which no wheel is on the point, the axles that really passed forward, less those that
passed backward, differ from its count by no more than its doubt, unless it was blind.
"""

from micropython import const

from ..tables import codes

# Totals since the start
DOUBT = const(0)  # axles that it may have missed or miscounted
FORWARD = const(codes.FORWARD)  # axles; a direction is the index of its total
BACKWARD = const(codes.BACKWARD)
BLIND = const(3)  # cycles in which a fault kept it from seeing wheels
TOTALS = const(BLIND + 1)
# The last wheel
ON_POINT = const(4)  # 1 until it has left, and is in the totals
WAY = const(5)  # the directions in which it last moved
SPEED = const(6)  # km/h, and at least 1; 0 if it rocked, or brought doubt
AGE = const(7)  # cycles since it was on the point. It is 0 whenever axles or doubt have grown.
WORDS = const(AGE + 1)

TOTAL_MASK = const(0x3FFF_FFFF)  # totals wrap round
OLDEST = const(0x3FFF_FFFF)  # and the age stops
