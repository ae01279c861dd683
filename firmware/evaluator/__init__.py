"""The axle-counter evaluator. Start at evaluator.py.

wheels/     samples in, an account for each counting point out
account.py  all that passes between those two layers
sections/   accounts in, each section's state out; resets
monitor/    a second opinion, which can only withhold an output
service/    shows it all to the office, and is not vital
"""
