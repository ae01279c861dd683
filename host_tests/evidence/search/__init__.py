"""The exhaustive search: the real evaluator against every order of events within bounds.

An event is a wheel that creeps on or back, a vehicle that passes, a long pause, a fault that begins
or ends, or a reset. Shorter orders come first, and a row that reaches its limit says up to how many
events it is complete. A false clear passes only if the fault began or ended under a creeping wheel,
and a twin is built. With no distances here, that has the same signals in the same order.

It is no proof. state.py merges states. A pause moves the timers on, and runs no cycle. The clear
delay is 0. Self-test, correction, reset from the neighbours and running time are left to the other
parts. So is the monitor, whose veto would hide what the counter gets wrong. A reset that the rules
allow with a wheel inside counts as the operator's error, and ends that path.
"""
