"""SHA-256 of one block at a time (FIPS 180-4). `hashlib` gives the same, but allocates.

Only the low 32 bits of a sum count, and storing it drops the rest.
"""

from array import array

import micropython


def _root_fractions(count: int, degree: int) -> "array[int]":
    """The standard's constants: the first 32 bits after the point in the roots of the primes."""
    words = array("I", bytes(4 * count))
    prime = 1
    for index in range(count):
        prime += 1
        while any(prime % factor == 0 for factor in range(2, min(prime, 18))):
            prime += 1
        scaled = prime << 32 * degree
        root = int(prime ** (1 / degree) * 65536 + 2) << 16
        for _ in range(3):  # Newton's steps from above, each of which doubles the good bits
            root = ((degree - 1) * root + scaled // root ** (degree - 1)) // degree
        words[index] = root & 0xFFFF_FFFF
    return words


START = _root_fractions(8, 2)
_ROUNDS = _root_fractions(64, 3)
_SCHEDULE = array("I", bytes(4 * 72))  # then the eight working variables


@micropython.viper
def compress(state: ptr32, block: ptr32, digest: ptr32) -> object:
    """Takes in 16 words, and stores the next state. `digest` may be the block's own start."""
    w = ptr32(_SCHEDULE)
    rounds = ptr32(_ROUNDS)
    for t in range(16):
        w[t] = block[t]
        w[64 + (t & 7)] = state[t & 7]
    for t in range(16, 64):
        x = uint(w[t - 15])
        total = (x >> 7 | x << 25) ^ (x >> 18 | x << 14) ^ x >> 3
        x = uint(w[t - 2])
        total += (x >> 17 | x << 15) ^ (x >> 19 | x << 13) ^ x >> 10
        w[t] = int(total) + w[t - 16] + w[t - 7]
    for t in range(64):
        x = uint(w[68])
        total = (x >> 6 | x << 26) ^ (x >> 11 | x << 21) ^ (x >> 25 | x << 7)
        first = int(total) + (w[70] ^ w[68] & (w[69] ^ w[70])) + w[71] + rounds[t] + w[t]
        x = uint(w[64])
        total = (x >> 2 | x << 30) ^ (x >> 13 | x << 19) ^ (x >> 22 | x << 10)
        second = int(total) + (w[64] & w[65] | w[66] & (w[64] | w[65]))
        for at in range(71, 64, -1):
            w[at] = w[at - 1]
        w[68] += first
        w[64] = first + second
    for t in range(8):
        digest[t] = state[t] + w[64 + t]
