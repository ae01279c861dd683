"""Whole numbers whose value is a formula. Python code computes with them as with any others."""

from collections.abc import Callable, Sequence
from typing import Any, Self

import z3

MASK_BITS = 4  # of a mask of points or sections
WRAP = 1 << 30  # of a total; also more than any word may hold

Formula = Any  # z3 has no types
Bits = Sequence[Formula]

_TIMES = z3.Function("times", z3.IntSort(), z3.IntSort(), z3.IntSort())
_REMAINDER = z3.Function("remainder", z3.IntSort(), z3.IntSort())  # left open too
_OVER = z3.Function("over", z3.IntSort(), z3.IntSort(), z3.IntSort())


def _undecided(_: Formula) -> bool:
    raise RuntimeError("a symbolic value was tested outside an execution")


class Value:
    """A product or quotient of two such values is left open, so a proof holds whatever it is."""

    decide: Callable[[Formula], bool] = _undecided  # which way a branch goes

    def __init__(self, number: Formula, bits: Bits | None = None, truth: Formula = None) -> None:
        self.number, self.bits = number, bits
        self._truth = truth

    @classmethod
    def of_truth(cls, truth: Formula) -> Self:
        return cls(z3.If(truth, 1, 0), [truth] + [False] * (MASK_BITS - 1), truth)

    @classmethod
    def of_bits(cls, bits: Bits) -> Self:
        terms = [z3.If(bit, 1 << n, 0) for n, bit in enumerate(bits) if bit is not False]
        return cls(z3.Sum(terms) if terms else z3.IntVal(0), bits, z3.Or(list(bits)))

    @property
    def truth(self) -> Formula:
        return self.number != 0 if self._truth is None else self._truth

    def __bool__(self) -> bool:
        return Value.decide(self.truth)

    def __add__(self, other: "Number") -> "Value":
        return Value(self.number + number(other))

    __radd__ = __add__

    def __sub__(self, other: "Number") -> "Value":
        return Value(self.number - number(other))

    def __rsub__(self, other: int) -> "Value":
        return Value(other - self.number)

    def __neg__(self) -> "Value":
        return Value(-self.number)

    def __abs__(self) -> "Value":
        return Value(z3.Abs(self.number))

    def __mul__(self, other: "Number") -> "Value":
        is_fixed = isinstance(other, int)
        return Value(self.number * other if is_fixed else _TIMES(self.number, number(other)))

    __rmul__ = __mul__

    def __floordiv__(self, divisor: int) -> "Value":
        assert divisor > 0  # z3 then rounds as Python does
        return Value(self.number / divisor)

    def __rfloordiv__(self, dividend: int) -> "Value":
        return Value(_OVER(dividend, self.number))

    def __mod__(self, modulus: int) -> "Value":
        assert modulus > 0
        return Value(self.number % modulus)

    def __and__(self, other: "Number | _Complement") -> "Value":
        if isinstance(other, _Complement):
            return Value.of_bits([_both(a, b) for a, b in zip(bits(self), other.bits, strict=True)])
        if isinstance(other, int) and self.bits is None:
            assert other & (other + 1) == 0  # all ones
            return self % (other + 1)
        others = _low_bits(other) if isinstance(other, int) else bits(other)
        return Value.of_bits([_both(a, b) for a, b in zip(bits(self), others, strict=True)])

    __rand__ = __and__

    def __or__(self, other: "Number") -> "Value":
        pairs = zip(bits(self), bits(other), strict=True)
        return Value.of_bits([_negated(_both(_negated(a), _negated(b))) for a, b in pairs])

    __ror__ = __or__

    def __invert__(self) -> "_Complement":
        return _Complement([_negated(bit) for bit in bits(self)])

    def __eq__(self, other: object) -> "Value":  # type: ignore[override]
        return Value.of_truth(self.number == number(other))

    def __ne__(self, other: object) -> "Value":  # type: ignore[override]
        return Value.of_truth(self.number != number(other))

    def __lt__(self, other: "Number") -> "Value":
        return Value.of_truth(self.number < number(other))

    def __le__(self, other: "Number") -> "Value":
        return Value.of_truth(self.number <= number(other))

    def __gt__(self, other: "Number") -> "Value":
        return Value.of_truth(self.number > number(other))

    def __ge__(self, other: "Number") -> "Value":
        return Value.of_truth(self.number >= number(other))


Number = Value | int


class Total(Value):
    """A word that holds `unwrapped` modulo WRAP.

    It computes as any other. But solvers are slow at remainders, so the difference of two is
    kept as that of the unwrapped numbers too, which has the same remainder.
    """

    def __init__(self, unwrapped: Formula) -> None:
        super().__init__(unwrapped % WRAP)
        self.unwrapped = unwrapped

    def __sub__(self, other: Number) -> Value:
        return _Difference(self, other) if isinstance(other, Total) else super().__sub__(other)

    def __ne__(self, other: object) -> Value:  # type: ignore[override]
        return (self - other) % WRAP != 0 if isinstance(other, Total) else super().__ne__(other)


class _Difference(Value):
    def __init__(self, one: Total, other: Total) -> None:
        super().__init__(one.number - other.number)
        self._unwrapped = one.unwrapped - other.unwrapped

    def __mod__(self, modulus: int) -> Value:
        if modulus != WRAP:
            return super().__mod__(modulus)
        is_small = z3.And(self._unwrapped >= 0, self._unwrapped < WRAP)
        return Value(z3.If(is_small, self._unwrapped, _REMAINDER(self._unwrapped)))


class _Complement:
    """`~mask`, which is good for nothing but `&`."""

    def __init__(self, low_bits: Bits) -> None:
        self.bits = low_bits

    def __rand__(self, mask: int) -> Value:
        return Value.of_bits(bits(mask)) & self


def number(value: object) -> Formula:
    assert isinstance(value, Value | int)
    return value.number if isinstance(value, Value) else z3.IntVal(int(value))


def unwrapped(total: Number) -> Formula:
    return total.unwrapped if isinstance(total, Total) else number(total)


def truth(value: Number) -> Formula:
    return value.truth if isinstance(value, Value) else z3.BoolVal(bool(value))


def bits(mask: Number) -> Bits:
    found = _bits_if_any(mask)
    if found is None:
        raise TypeError("this is used as a mask, and the proof has it as a number")
    return found


def chosen(condition: Formula, one: Number, other: Number) -> Number:
    if one is other or (isinstance(one, int) and isinstance(other, int) and one == other):
        return one
    if isinstance(one, Total) and isinstance(other, Total):
        return Total(z3.If(condition, one.unwrapped, other.unwrapped))
    ones, others, either = _bits_if_any(one), _bits_if_any(other), None
    if ones is not None and others is not None:
        either = [
            a if a is b else z3.If(condition, a, b) for a, b in zip(ones, others, strict=True)
        ]
    return Value(z3.If(condition, number(one), number(other)), either)


def least(one: Number, other: Number) -> Number:
    """`min`, with no branch."""
    is_less = one < other
    return chosen(is_less.truth, one, other) if isinstance(is_less, Value) else min(one, other)


def most(one: Number, other: Number) -> Number:
    is_less = one < other
    return chosen(is_less.truth, other, one) if isinstance(is_less, Value) else max(one, other)


def _bits_if_any(value: Number) -> Bits | None:
    if isinstance(value, Value):
        return value.bits
    return _low_bits(value) if 0 <= value < 1 << MASK_BITS else None


def _low_bits(mask: int) -> Bits:
    return [bool(mask >> n & 1) for n in range(MASK_BITS)]


def _both(a: Formula, b: Formula) -> Formula:
    if a is False or b is False:
        return False
    return b if a is True else a if b is True else z3.And(a, b)


def _negated(bit: Formula) -> Formula:
    return not bit if isinstance(bit, bool) else z3.Not(bit)
