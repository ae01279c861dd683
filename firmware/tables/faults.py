"""Every fault: its code, what it costs, what it concerns, and its words in both languages.

A fault comes with a mask of its subjects, which are of the kind that its row names. A register that
has no room for a code shows the `older` one in its place.
"""

from .rows import Fault, by_code, rows_of
from .states import CONTROLLER, DEFECT, EVALUATOR, FAILURE, STOP

# Severities, beside the controller's DEFECT, FAILURE and STOP. In a controller, these are stops.
DISTURBANCE = STOP + 1  # of the sections that its subjects belong to
NO_RESET = STOP + 2  # as long as it lasts, which holds for the others too
HALT = STOP + 3  # of the channel, until it is restarted
SEVERITY_NAMES = ("sound", "defect", "failure", "stop", "disturbance", "no reset", "halt")

# Kinds of subject
OF_CHANNEL = 0
OF_POINT = 1  # in a controller, an input
OF_SECTION = 2
OF_OUTPUT = 3
OF_SIGNAL = 4
OF_BARRIER = 5
OF_DEMAND = 6
SUBJECT_NAMES = ("channel", "point", "section", "output", "signal", "barrier", "demand")
WHOLE_CHANNEL = 1  # the mask of a fault OF_CHANNEL

FAULTS: dict[int, Fault] = {}
_base = rows_of(FAULTS, Fault, runs_in=(EVALUATOR, CONTROLLER))
_evaluator = rows_of(FAULTS, Fault, runs_in=(EVALUATOR,))
_controller = rows_of(FAULTS, Fault, runs_in=(CONTROLLER,))

# Of the base

STARTING = _base(1, "starting", DISTURBANCE, OF_CHANNEL,
    unit=("none", "nincs"),
    cause=("the channel has started, and knows nothing of the track",
           "a csatorna elindult, és még semmit sem tud a vágányról"),
    remedy=("Check that the section is empty, then reset.",
            "Ellenőrizze, hogy a szakasz üres, majd állítsa alapba."))
SUPPLY = _base(2, "supply", DISTURBANCE, OF_CHANNEL,
    unit=("power supply", "tápegység"),
    cause=("the supply is out of tolerance", "a tápfeszültség tűrésen kívül van"),
    remedy=("Measure the supply; check battery, charger and fuse.",
            "Mérje meg a tápfeszültséget; ellenőrizze az akkumulátort, a töltőt és a biztosítót."))
INPUT_STAGE = _base(7, "input_stage", DISTURBANCE, OF_POINT,
    unit=("input board", "bemeneti kártya"),
    cause=("an input did not follow the test pulse", "egy bemenet nem követte a próbaimpulzust"),
    remedy=("Replace this channel's input board.", "Cserélje ki e csatorna bemeneti kártyáját."))
INPUT_TEST = _base(8, "input_test", DISTURBANCE, OF_CHANNEL,
    unit=("input board", "bemeneti kártya"),
    cause=("the test pulse did not come, or did not end",
           "a próbaimpulzus nem érkezett meg, vagy nem ért véget"),
    remedy=("Check the test line; replace this channel's input board.",
            "Ellenőrizze a próbavezetéket; cserélje ki e csatorna bemeneti kártyáját."))
LINK_SILENT = _base(13, "link_silent", DISTURBANCE, OF_CHANNEL,
    unit=("link cable or the other channel", "összekötő kábel vagy a másik csatorna"),
    cause=("no fresh message from the other channel", "nincs friss üzenet a másik csatornától"),
    remedy=("Check that the other channel runs, then the link cable.",
            "Ellenőrizze, hogy fut-e a másik csatorna, majd az összekötő kábelt."))
WRONG_PEER = _base(14, "wrong_peer", DISTURBANCE, OF_CHANNEL,
    unit=("processor board or link cable", "processzorkártya vagy összekötő kábel"),
    cause=("both boards have the same letter, the link is looped back, or one is in test mode",
           "a két kártya betűjele azonos, az összekötés vissza van hurkolva, vagy az egyik próbaüzemben van"),
    remedy=("Fit one A and one B in the same mode, and check the link cable.",
            "Egy A és egy B kártyát tegyen be azonos üzemmódban, és ellenőrizze az összekötő kábelt."))
OTHER_SITE = _base(15, "other_site", DISTURBANCE, OF_CHANNEL,
    unit=("processor board", "processzorkártya"),
    cause=("the other channel has a different site", "a másik csatornán más helyszín van"),
    remedy=("Flash both boards from the same site file.",
            "Töltse fel mindkét kártyát ugyanabból a helyszínfájlból."))
OTHER_FIRMWARE = _base(16, "other_firmware", DISTURBANCE, OF_CHANNEL,
    unit=("processor board", "processzorkártya"),
    cause=("the other channel has different firmware", "a másik csatornán más firmware van"),
    remedy=("Flash both boards with the same release.",
            "Töltse fel mindkét kártyára ugyanazt a kiadást."))
PEER_RESTARTED = _base(17, "peer_restarted", DISTURBANCE, OF_CHANNEL,
    unit=("the other channel", "a másik csatorna"),
    cause=("the other channel has restarted", "a másik csatorna újraindult"),
    remedy=("Read in its log why it started, and check its supply.",
            "Nézze meg a naplójában az indulás okát, és ellenőrizze a tápellátását."))
RELAY_STUCK_UP = _base(19, "relay_stuck_up", DISTURBANCE, OF_OUTPUT,
    unit=("output relay", "kimeneti jelfogó"),
    cause=("a relay reads as up without drive: a welded contact, or a faulty drive or read-back",
           "egy jelfogó meghajtás nélkül húzottnak látszik: hegedt érintkező, hibás meghajtás vagy visszaolvasás"),
    remedy=("Replace the relay of the channel whose read-back shows it up.",
            "Cserélje ki annak a csatornának a jelfogóját, amelyik húzottnak olvassa vissza."))
RELAY_STUCK_DOWN = _base(20, "relay_stuck_down", DISTURBANCE, OF_OUTPUT,
    unit=("output relay", "kimeneti jelfogó"),
    cause=("a driven relay reads as down: an open coil, or a faulty drive or read-back",
           "egy meghajtott jelfogó ejtettnek látszik: szakadt tekercs, hibás meghajtás vagy visszaolvasás"),
    remedy=("Replace this channel's relay, and check its drive stage.",
            "Cserélje ki e csatorna jelfogóját, és ellenőrizze a meghajtófokozatát."))
KEY_STUCK = _base(21, "key_stuck", NO_RESET, OF_CHANNEL,
    unit=("reset key", "alapba állító kulcs"),
    cause=("the reset key has been pressed for more than 6 s",
           "az alapba állító kulcs 6 másodpercnél régebben be van nyomva"),
    remedy=("Release the key; check it and its wires for a short.",
            "Engedje el a kulcsot; keressen zárlatot benne és a vezetékein."))
CYCLE_LATE = _base(22, "cycle_late", DISTURBANCE, OF_CHANNEL,
    unit=("processor board", "processzorkártya"),
    cause=("the program stood still for more than a cycle", "a program egy ciklusnál tovább állt"),
    remedy=("If the fault returns, replace the board.",
            "Ha a hiba visszatér, cserélje ki a kártyát."))
SAMPLER = _base(23, "sampler", DISTURBANCE, OF_CHANNEL,
    unit=("processor board", "processzorkártya"),
    cause=("input samples were lost", "bemeneti minták vesztek el"),
    remedy=("If the fault returns, replace the board.",
            "Ha a hiba visszatér, cserélje ki a kártyát."))
CLOCK = _base(24, "clock", DISTURBANCE, OF_CHANNEL,
    unit=("processor board", "processzorkártya"),
    cause=("the clock disagrees with the sampler or with the other channel",
           "az óra eltér a mintavevőtől vagy a másik csatornától"),
    remedy=("Replace the board whose uptime runs wrong against a watch.",
            "Cserélje ki azt a kártyát, amelynek üzemideje órával mérve pontatlan."))
MEMORY = _base(25, "memory", HALT, OF_CHANNEL,
    unit=("processor board", "processzorkártya"),
    cause=("vital state changed by itself, or a memory cell failed its test",
           "a biztonsági állapot magától megváltozott, vagy egy memóriacella hibás"),
    remedy=("Restart the channel. If the fault returns, replace the board.",
            "Indítsa újra a csatornát. Ha a hiba visszatér, cserélje ki a kártyát."))
CONFIGURATION = _base(26, "configuration", HALT, OF_CHANNEL,
    unit=("processor board", "processzorkártya"),
    cause=("the site's settings changed in memory",
           "a helyszín beállításai megváltoztak a memóriában"),
    remedy=("Restart the channel. If the fault returns, replace the board.",
            "Indítsa újra a csatornát. Ha a hiba visszatér, cserélje ki a kártyát."))
CODE = _base(27, "code", HALT, OF_CHANNEL,
    unit=("processor board", "processzorkártya"),
    cause=("the program in memory differs from the one that was built",
           "a memóriában lévő program eltér a lefordítottól"),
    remedy=("Restart the channel. If the fault returns, flash the board again or replace it.",
            "Indítsa újra a csatornát. Ha a hiba visszatér, töltse fel újra vagy cserélje ki a kártyát."))
KNOWN_ANSWER = _base(28, "known_answer", HALT, OF_CHANNEL,
    unit=("processor board", "processzorkártya"),
    cause=("the counting code miscounted its test train",
           "a számlálóprogram elszámolta a próbavonatot"),
    remedy=("Restart the channel. If the fault returns, replace the board.",
            "Indítsa újra a csatornát. Ha a hiba visszatér, cserélje ki a kártyát."))
PROGRAM_FLOW = _base(29, "program_flow", HALT, OF_CHANNEL,
    unit=("processor board", "processzorkártya"),
    cause=("a step of the cycle was skipped or repeated",
           "a ciklus egy lépése kimaradt vagy megismétlődött"),
    remedy=("Restart the channel. If the fault returns, replace the board.",
            "Indítsa újra a csatornát. Ha a hiba visszatér, cserélje ki a kártyát."))
EXCEPTION = _base(30, "exception", HALT, OF_CHANNEL,
    unit=("processor board", "processzorkártya"),
    cause=("the program stopped on an error", "a program hiba miatt leállt"),
    remedy=("Restart the channel. If the fault returns, report it with the board's crash record.",
            "Indítsa újra a csatornát. Ha a hiba visszatér, jelentse a kártya hibarekordjával együtt."))
BOARD_FILES = _base(31, "board_files", HALT, OF_CHANNEL,
    unit=("processor board", "processzorkártya"),
    cause=("the board's files are missing, damaged or from different builds",
           "a kártya fájljai hiányoznak, sérültek vagy különböző fordításból valók"),
    remedy=("Flash the board again.", "Töltse fel újra a kártyát."))

# Of the evaluator, up to 47

POINT_LOOP = _evaluator(3, "point_loop", DISTURBANCE, OF_POINT,
    unit=("wheel sensor or its cable", "kerékérzékelő vagy kábele"),
    cause=("wire break, short circuit, or the sensor is off the rail",
           "érszakadás, zárlat, vagy az érzékelő levált a sínről"),
    remedy=("Check the sensor's mounting, then measure both loop currents.",
            "Ellenőrizze az érzékelő rögzítését, majd mérje meg mindkét hurokáramot."))
POINT_PATTERN = _evaluator(4, "point_pattern", DISTURBANCE, OF_POINT,
    unit=("wheel sensor or its cable", "kerékérzékelő vagy kábele"),
    cause=("a pattern that no wheel makes: both systems at once, or an impossible turn or gap",
           "olyan jelalak, amilyet kerék nem okoz: a két rendszer egyszerre váltott, vagy lehetetlen a visszafordulás vagy a tengelytáv"),
    remedy=("Look for a short between the systems' wires, metal over the sensor, or interference.",
            "Keressen zárlatot a két rendszer erei között, fémtárgyat az érzékelő fölött, vagy zavarjelet."))
POINT_NOISE = _evaluator(5, "point_noise", DISTURBANCE, OF_POINT,
    unit=("sensor cable", "érzékelőkábel"),
    cause=("so many spikes that a wheel could be missed",
           "annyi a zavarimpulzus, hogy kimaradhatna egy kerék"),
    remedy=("Check the cable's screen, its terminals and its insulation from earth.",
            "Ellenőrizze a kábel árnyékolását, kötéseit és földhöz mért szigetelését."))
LONE_PULSES = _evaluator(6, "lone_pulses", DISTURBANCE, OF_POINT,
    unit=("wheel sensor", "kerékérzékelő"),
    cause=("one system pulsed without the other as often in a row as the site's limit",
           "az átfedés nélküli impulzusok egymás utáni száma elérte a helyszín határértékét"),
    remedy=("Damp each system with a test plate; adjust or replace the sensor.",
            "Csillapítsa mindkét rendszert próbalemezzel; állítsa be vagy cserélje ki az érzékelőt."))
BELOW_ZERO = _evaluator(9, "below_zero", DISTURBANCE, OF_SECTION,
    unit=("wheel sensor", "kerékérzékelő"),
    cause=("more axles left the section than had entered",
           "több tengely hagyta el a szakaszt, mint amennyi belépett"),
    remedy=("Look for a vehicle put on the track, swapped systems or a sensor that misses wheels.",
            "Keressen vágányra helyezett járművet, felcserélt rendszereket vagy kereket kihagyó érzékelőt."))
OVERFLOW = _evaluator(10, "overflow", DISTURBANCE, OF_SECTION,
    unit=("wheel sensor", "kerékérzékelő"),
    cause=("more than 65,535 axles are counted in the section",
           "több mint 65 535 tengely van a szakaszba számolva"),
    remedy=("Check that every exit of the section counts, and in the right direction.",
            "Ellenőrizze, hogy a szakasz minden kijárata számol, és jó irányban."))
COUNTS_DIFFER = _evaluator(11, "counts_differ", DISTURBANCE, OF_POINT,
    unit=("input board", "bemeneti kártya"),
    cause=("the two channels counted differently at a point",
           "a két csatorna eltérően számolt egy ponton"),
    remedy=("Compare both channels' totals with a known train; replace the wrong one's input board.",
            "Vesse össze a két csatorna összegeit egy ismert vonattal; cserélje ki a hibás csatorna bemeneti kártyáját."))
VERDICTS_DIFFER = _evaluator(12, "verdicts_differ", DISTURBANCE, OF_SECTION,
    unit=("input board", "bemeneti kártya"),
    cause=("the two channels disagree about a section",
           "a két csatorna eltérően ítél meg egy szakaszt"),
    remedy=("Compare both channels' inputs and logs; replace the wrong one's input board.",
            "Vesse össze a két csatorna bemeneteit és naplóját; cserélje ki a hibás csatorna bemeneti kártyáját."))
PEER_DISTURBED = _evaluator(18, "peer_disturbed", DISTURBANCE, OF_SECTION,
    unit=("the other channel", "a másik csatorna"),
    cause=("the other channel holds the section disturbed",
           "a másik csatorna zavartnak tartja a szakaszt"),
    remedy=("Read the other channel's fault.", "Olvassa ki a másik csatorna hibáját."))
LOOP_CHATTER = _evaluator(32, "loop_chatter", DISTURBANCE, OF_POINT, older=POINT_LOOP,
    unit=("wheel sensor or its cable", "kerékérzékelő vagy kábele"),
    cause=("the sensor's ok line dips again and again",
           "az érzékelő ok-vezetékének jele újra meg újra megszakad"),
    remedy=("Look for a loose terminal, a cracked core or a sensor that shakes on the rail.",
            "Keressen laza kötést, törött eret vagy a sínen kilazult érzékelőt."))
TOUCHES = _evaluator(33, "touches", DISTURBANCE, OF_POINT, older=LONE_PULSES,
    unit=("wheel sensor", "kerékérzékelő"),
    cause=("the point was damped with no axle counted, as often in a row as the site's limit",
           "a pont annyiszor csillapodott egymás után megszámolt tengely nélkül, amennyi a helyszín határértéke"),
    remedy=("Look for track work, loose metal or interference; then damp each system with a plate.",
            "Keressen pályamunkát, laza fémtárgyat vagy zavarjelet; majd csillapítsa mindkét rendszert próbalemezzel."))
LONG_PULSE = _evaluator(34, "long_pulse", DISTURBANCE, OF_POINT, older=POINT_PATTERN,
    unit=("none, or the wheel sensor", "nincs, vagy a kerékérzékelő"),
    cause=("a pulse too long for a wheel at that speed: a brake magnet, or a system that stuck",
           "az impulzus ennél a sebességnél túl hosszú egy kerékhez: sínfék mágnese vagy beragadt rendszer"),
    remedy=("Ask whether a train braked with its magnets down. If none did, test the sensor.",
            "Kérdezze meg, fékezett-e vonat leeresztett sínfékkel. Ha nem, vizsgálja meg az érzékelőt."))
VETO = _evaluator(35, "veto", DISTURBANCE, OF_SECTION, older=VERDICTS_DIFFER,
    unit=("firmware", "firmware"),
    cause=("the counter found the section clear, and the monitor did not",
           "a számláló szabadnak találta a szakaszt, a felügyelő program nem"),
    remedy=("Look at the track before any reset, keep the log, and report it as a design fault.",
            "Alapba állítás előtt nézze meg a vágányt, őrizze meg a naplót, és jelentse tervezési hibaként."))
TOO_SOON = _evaluator(36, "too_soon", DISTURBANCE, OF_SECTION, older=BELOW_ZERO,
    unit=("wheel sensor, or the site's positions", "kerékérzékelő, vagy a helyszín szelvényadatai"),
    cause=("an axle left the section sooner than any that had entered could have crossed it",
           "egy tengely hamarabb hagyta el a szakaszt, mint ahogy bármelyik behaladt tengely átérhetett volna"),
    remedy=("Look for a vehicle inside, or interference. Check the points' positions in the site file.",
            "Keressen járművet a szakaszban, vagy zavarjelet. Ellenőrizze a pontok helyét a helyszínfájlban."))

# Of the controller, from 48 to 99

RED1_OUT = _controller(48, "red1_out", DEFECT, OF_SIGNAL,
    unit=("first red lamp", "első piros izzó"),
    cause=("its current did not flash when it was due",
           "az izzó árama nem villogott, amikor kellett volna"),
    remedy=("Replace the lamp. If every signal is named, replace the flasher.",
            "Cserélje ki az izzót. Ha minden jelző érintett, cserélje ki a villogtatót."))
RED2_OUT = _controller(49, "red2_out", DEFECT, OF_SIGNAL,
    unit=("second red lamp", "második piros izzó"),
    cause=("its current did not flash when it was due",
           "az izzó árama nem villogott, amikor kellett volna"),
    remedy=("Replace the lamp. If every signal is named, replace the flasher.",
            "Cserélje ki az izzót. Ha minden jelző érintett, cserélje ki a villogtatót."))
WHITE_OUT = _controller(50, "white_out", DEFECT, OF_SIGNAL,
    unit=("white lamp", "fehér izzó"),
    cause=("its current did not flash when it was due",
           "az izzó árama nem villogott, amikor kellett volna"),
    remedy=("Replace the lamp. If every signal is named, check the flasher and the white relays.",
            "Cserélje ki az izzót. Ha minden jelző érintett, ellenőrizze a villogtatót és a fehér fény jelfogóit."))
STRAY_RED = _controller(51, "stray_red", DEFECT, OF_SIGNAL,
    unit=("lamp board or signal cable", "fényáramköri kártya vagy jelzőkábel"),
    cause=("a red lamp's sensor shows current while the reds are off",
           "egy piros izzó érzékelője áramot mutat, pedig a piros fények ki vannak kapcsolva"),
    remedy=("If only one channel reports it, replace its lamp board; otherwise check the cable.",
            "Ha csak az egyik csatorna jelzi, cserélje ki annak fényáramköri kártyáját; különben ellenőrizze a kábelt."))
MAINS_LOST = _controller(52, "mains_lost", DEFECT, OF_CHANNEL,
    unit=("mains supply", "hálózati táplálás"),
    cause=("the mains has failed, and the crossing runs on its battery",
           "a hálózat kimaradt, a sorompó akkumulátorról működik"),
    remedy=("Restore the mains before the battery runs out; check the charger and its fuse.",
            "Állítsa helyre a hálózatot, mielőtt az akkumulátor lemerül; ellenőrizze a töltőt és a biztosítóját."))
HELD_TOO_LONG = _controller(53, "held_too_long", DEFECT, OF_CHANNEL,
    unit=("holding section or its cable", "zárva tartó szakasz vagy kábele"),
    cause=("the holding input kept the road closed for its whole limit, and no train came",
           "a zárva tartó bemenet a teljes időkorlátig zárva tartotta az utat, és nem jött vonat"),
    remedy=("Look for a standing train or a disturbed holding section; check the holding loop.",
            "Keressen álló vonatot vagy zavart zárva tartó szakaszt; ellenőrizze a zárva tartó hurkot."))
NO_RED = _controller(54, "no_red", FAILURE, OF_SIGNAL,
    unit=("road signal or flasher", "közúti jelző vagy villogtató"),
    cause=("neither red lamp of the signal flashed when it was due",
           "a jelző egyik piros izzója sem villogott, amikor kellett volna"),
    remedy=("Check the signal's cable and lamps, or the flasher if every signal is named. Then press the reset key.",
            "Ellenőrizze a jelző kábelét és izzóit, vagy a villogtatót, ha minden jelző érintett. Ezután nyomja meg az alapba állító kulcsot."))
STRAY_WHITE = _controller(55, "stray_white", FAILURE, OF_SIGNAL,
    unit=("lamp board or signal cable", "fényáramköri kártya vagy jelzőkábel"),
    cause=("a white lamp's sensor shows current while the whites are off",
           "egy fehér izzó érzékelője áramot mutat, pedig a fehér fények ki vannak kapcsolva"),
    remedy=("Look at the signal at once. Check its cable, then this channel's lamp board. Then press the reset key.",
            "Azonnal nézze meg a jelzőt. Ellenőrizze a kábelét, majd e csatorna fényáramköri kártyáját. Ezután nyomja meg az alapba állító kulcsot."))
BARRIER_NOT_DOWN = _controller(56, "barrier_not_down", FAILURE, OF_BARRIER,
    unit=("barrier drive", "sorompóhajtómű"),
    cause=("the barrier did not start to close, did not close in time, or did not stay down",
           "a csapórúd nem indult el, nem csukódott le időben, vagy nem maradt lent"),
    remedy=("Free the boom; check the drive and its end contacts. Then press the reset key.",
            "Szabadítsa ki a csapórudat; ellenőrizze a hajtóművet és a végállás-érintkezőit. Ezután nyomja meg az alapba állító kulcsot."))
BARRIER_NOT_UP = _controller(57, "barrier_not_up", FAILURE, OF_BARRIER,
    unit=("barrier drive", "sorompóhajtómű"),
    cause=("the barrier did not open in time, or did not stay up",
           "a csapórúd nem nyílt fel időben, vagy nem maradt fent"),
    remedy=("Free the boom; check the drive and its end contacts. Then press the reset key.",
            "Szabadítsa ki a csapórudat; ellenőrizze a hajtóművet és a végállás-érintkezőit. Ezután nyomja meg az alapba állító kulcsot."))
BARRIER_CONTACTS = _controller(58, "barrier_contacts", FAILURE, OF_BARRIER,
    unit=("barrier end contacts", "a csapórúd végállás-érintkezői"),
    cause=("both end contacts of the barrier are closed",
           "a csapórúd mindkét végállás-érintkezője zárt"),
    remedy=("Adjust or replace the contacts; check their cable for a short. Then press the reset key.",
            "Állítsa be vagy cserélje ki az érintkezőket; keressen zárlatot a kábelükben. Ezután nyomja meg az alapba állító kulcsot."))
CONTACTS_EQUAL = _controller(59, "contacts_equal", FAILURE, OF_CHANNEL,
    unit=("cable from the evaluator", "a kiértékelőtől jövő kábel"),
    cause=("the evaluator's clear and occupied lines are both open or both closed",
           "a kiértékelő szabad és foglalt vezetéke egyszerre nyitott vagy egyszerre zárt"),
    remedy=("Measure both lines at the evaluator and at this channel. Then press the reset key.",
            "Mérje meg mindkét vezetéket a kiértékelőnél és ennél a csatornánál. Ezután nyomja meg az alapba állító kulcsot."))
DEMANDS_DIFFER = _controller(60, "demands_differ", FAILURE, OF_DEMAND,
    unit=("input board or its cable", "bemeneti kártya vagy kábele"),
    cause=("only one channel sees this demand to close",
           "ezt a lezárási igényt csak az egyik csatorna látja"),
    remedy=("Measure that input's loop at both channels. Then press the reset key.",
            "Mérje meg a bemenet hurkát mindkét csatornánál. Ezután nyomja meg az alapba állító kulcsot."))
STATES_DIFFER = _controller(61, "states_differ", STOP, OF_CHANNEL,
    unit=("controller board", "vezérlőkártya"),
    cause=("the channels have stayed in different states",
           "a két csatorna egy másodperce eltérő állapotban van"),
    remedy=("Read both logs for the first difference. If it returns, replace both boards. Then press the reset key.",
            "Keresse meg az első eltérést a két naplóban. Ha visszatér, cserélje ki mindkét kártyát. Ezután nyomja meg az alapba állító kulcsot."))
EXPANDER = _controller(62, "expander", STOP, OF_CHANNEL,
    unit=("lamp board", "fényáramköri kártya"),
    cause=("the proof pattern did not come through the shift registers",
           "a próbaminta nem jutott át a léptetőregisztereken"),
    remedy=("Check the ribbon cable; replace this channel's lamp board. Then press the reset key.",
            "Ellenőrizze a szalagkábelt; cserélje ki e csatorna fényáramköri kártyáját. Ezután nyomja meg az alapba állító kulcsot."))
AWAITING_KEY = _controller(63, "awaiting_key", STOP, OF_CHANNEL,
    unit=("none", "nincs"),
    cause=("a fault has stopped the channel, and the log names it",
           "egy hiba leállította a csatornát; a napló megnevezi"),
    remedy=("Mend that fault. Then press the reset key.",
            "Hárítsa el azt a hibát. Ezután nyomja meg az alapba állító kulcsot."))


def faults_of(*kinds: int) -> set[int]:
    """The codes whose subjects are of these kinds."""
    return {code for code, fault in FAULTS.items() if fault.of in kinds}


def faults_in(application: int) -> list[Fault]:
    return [FAULTS[code] for code in sorted(FAULTS) if application in FAULTS[code].runs_in]


# What follows for the firmware
FAULT_CODES = max(FAULTS) + 1
EVALUATOR_FAULT_CODES = faults_in(EVALUATOR)[-1].code + 1
FIRST_CONTROLLER_FAULT = min(n for n in FAULTS if EVALUATOR not in FAULTS[n].runs_in)
SEVERITIES = by_code(FAULTS, lambda fault: fault.severity, DISTURBANCE)
SUBJECTS = by_code(FAULTS, lambda fault: fault.of, OF_CHANNEL)
OLDER_FAULTS = by_code(FAULTS, lambda fault: fault.older or fault.code, 0)
