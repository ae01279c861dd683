"""The Raspberry Pi Pico. `start.main` is the way in; the host tools import pins and package.

The RP2040's traps, and where each is answered:

    pin interrupts drop out                       PIO samples into a DMA ring       inputs
    a DMA channel stops when its count ends       a second one restarts it          dma
    UART reads can wait, and floods interrupt     DMA serves both ports             ports
    PWM and PIO outlive the program               a finite burst for each cycle     programs
    USB can stall or interrupt a program          in service it never starts        boot
    the watchdog cannot be stopped                the mode is chosen first          start
    writing flash stalls the chip                 never while a relay is driven     crash
    a stale .py hides a .mpy; a copy breaks off   hashes at each start              package
    version 1.27 miscompiles some viper code      only precompiled code is shipped

At 200 MHz the flash runs at 50 MHz, where it had 62.5, so a cache miss takes a quarter longer.
After a write the boot code sets 100 MHz, as the SDK's own 200 MHz setting does, and MicroPython
sets 50 again. A board in maintenance, or one that refuses to start, stays at 125 MHz.
"""
