"""The four tables of codes, under one name."""

from .events import *
from .faults import *
from .results import *
from .states import *
