"""What is wired to each GPIO. The emulator and the hardware manual's pin table follow this."""

FIRST_SENSOR = 0  # twelve lines: s1, s2 and ok of each point, in the order of a sample's bits
TEST = 12  # next to them, so that the sampler sees its own test pulse
FIRST_DRIVE = 13  # one for each relay
LINK_TX = 16
LINK_RX = 17
READ_BACKS = (18, 19, 22)  # a break contact to ground: high is up, and so is a broken wire
OFFICE_TX = 20
OFFICE_RX = 21
LED = 25  # on the Pico itself
SUPPLY = 26  # ADC input 0
KEY = 27  # high while pressed
DISPLAY = 28  # serial output; tied to ground through 1 kΩ at start-up, it chooses test mode

LINK_UART = 0
OFFICE_UART = 1
LINK_BAUD = 460_800
DISPLAY_BAUD = 9600

# At the SUPPLY pin, behind a divider that makes 2 V of the nominal supply
SUPPLY_ABSENT_MV = 400  # below this only USB can be feeding the Pico
SUPPLY_LOW_MV = 1600
SUPPLY_NOMINAL_MV = 2000
SUPPLY_HIGH_MV = 2500
ADC_REFERENCE_MV = 3300
ADC_STEPS = 4096
