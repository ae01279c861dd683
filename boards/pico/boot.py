"""The one file that a Pico gets as source, because MicroPython looks for it by this name.

MicroPython starts USB only after this file has ended. In service it never ends, so there is no
USB device that could halt or stall the program.
"""

import gc
import sys

gc.threshold(48_000)  # garbage left between the modules would fragment the heap
sys.path.clear()  # a stray file in the root must not stand in for a checked one
sys.path.extend(("/lib", ".frozen"))

try:
    from boards.pico.start import main
except Exception as error:  # no pin has been touched, so every relay is down
    from machine import Pin

    Pin("LED", Pin.OUT, value=1)
    print("axlecount: the loader is missing or damaged; flash the board again:", repr(error))
else:
    main()
