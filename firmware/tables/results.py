"""What can become of a request for a reset, and what to do about each refusal.

The status block and the first log show the `older` result in place of one that has it.
"""

from .rows import Result, by_code, rows_of

RESULTS: dict[int, Result] = {}
_result = rows_of(RESULTS, Result)

_REPAIR = ("Call the maintainer, and ask again after the repair.",
           "Hívja a karbantartót, és a javítás után kérje újra.")
_LOOK_OR_SWEEP = ("Have the track looked at. If it is empty, use the preparatory reset and a sweep; in a dead end, lift the restriction.",
                  "Nézesse meg a vágányt. Ha üres, válassza az előkészítő alapba állítást és az áthaladást; csonkavágányon oldja fel a korlátozást.")
_SWEEP = ("Use the preparatory reset and a sweep.",
          "Válassza az előkészítő alapba állítást és az áthaladást.")
_ASK_AGAIN = ("Ask again.", "Kérje újra.")
_HOLD_THE_KEY = ("Hold the key for about a second.",
                 "Tartsa a kulcsot körülbelül egy másodpercig.")

ACCEPTED = _result(0, "accepted",
    cause=("accepted", "elfogadva"))
ALREADY_CLEAR = _result(1, "already_clear",
    cause=("the section is already clear", "a szakasz már szabad"),
    remedy=("Nothing needs doing.", "Nincs teendő."))
NOT_ALLOWED = _result(2, "not_allowed",
    cause=("the site does not allow this kind of reset", "a helyszín nem engedi ezt a módot"),
    remedy=("Choose a kind of reset that the site allows.",
            "Válasszon olyan módot, amelyet a helyszín enged."))
OWN_FAULT = _result(3, "fault",
    cause=("self-diagnosis found a fault", "az öndiagnosztika hibát talált"),
    remedy=_REPAIR)
PEER_FAULT = _result(4, "peer_fault",
    cause=("self-diagnosis found a fault in the other channel",
           "az öndiagnosztika hibát talált a másik csatornában"),
    remedy=_REPAIR)
WHEEL_ON_POINT = _result(5, "wheel_on_point",
    cause=("a wheel stands on a counting point", "kerék áll egy számlálóponton"),
    remedy=("Have the vehicle, or the metal, moved off the point.",
            "Távolíttassa el a járművet vagy a fémtárgyat a pontról."))
RECENT_WHEEL = _result(6, "recent_wheel",
    cause=("a wheel passed in the last 2 s, or since the request began",
           "az utolsó 2 másodpercben vagy a kérés kezdete óta kerék haladt el"),
    remedy=("Find out what moved, and ask again once it has gone.",
            "Derítse ki, mi mozgott, és kérje újra, ha már elment."))
LAST_AXLE_IN = _result(7, "last_axle_in",
    cause=("the last axle went in, so a train may be inside",
           "az utolsó tengely befelé haladt, ezért vonat lehet a szakaszban"),
    remedy=_LOOK_OR_SWEEP)
LAST_LONE_PULSE = _result(8, "last_lone_pulse",
    cause=("the last wheel could not be counted, so a train may be inside",
           "az utolsó kereket nem lehetett megszámolni, ezért vonat lehet a szakaszban"),
    remedy=_LOOK_OR_SWEEP)
AFTER_POWER_UP = _result(9, "after_power_up",
    cause=("after power-up this site allows only the preparatory reset",
           "bekapcsolás után itt csak előkészítő alapba állítás megengedett"),
    remedy=_SWEEP)
ONE_CHANNEL = _result(10, "one_channel",
    cause=("the other channel did not get the request, or refused it",
           "a másik csatorna nem kapta meg vagy elutasította a kérést"),
    remedy=("Ask again. If it is refused again, call the maintainer.",
            "Kérje újra. Ha ismét elutasítja, hívja a karbantartót."))
BUSY = _result(11, "busy",
    cause=("another reset of the section is under way",
           "a szakasz másik alapba állítása folyamatban van"),
    remedy=_ASK_AGAIN)
KEY_TOO_SHORT = _result(12, "key_too_short",
    cause=("the key was held for less than 0.5 s",
           "a kulcsot 0,5 másodpercnél rövidebb ideig tartották"),
    remedy=_HOLD_THE_KEY)
KEY_TOO_LONG = _result(13, "key_too_long",
    cause=("the key was held for more than 6 s", "a kulcsot 6 másodpercnél tovább tartották"),
    remedy=_HOLD_THE_KEY)
REMOTE_OFF = _result(14, "remote_off",
    cause=("remote reset is off, because the board has no site key",
           "a távoli alapba állítás ki van kapcsolva, mert a kártyán nincs helyszínkulcs"),
    remedy=("Use the key in the cabinet, or have both boards flashed with a site key.",
            "Használja a szekrényben lévő kulcsot, vagy töltesse fel mindkét kártyát helyszínkulccsal."))
NO_CHALLENGE = _result(15, "no_challenge",
    cause=("the request answers no open challenge: a repetition",
           "a kérés nem érvényes kihívásra válaszol: ismétlés"),
    remedy=_ASK_AGAIN)
LATE = _result(16, "late",
    cause=("the request came too long after its challenge",
           "a kérés túl későn érkezett a kihívás után"),
    remedy=_ASK_AGAIN)
FORGED = _result(17, "forged",
    cause=("the request was not signed with this site's key",
           "a kérést nem e helyszín kulcsával írták alá"),
    remedy=("Check that the office has this site's key.",
            "Ellenőrizze, hogy az irodában e helyszín kulcsa van-e."))
PENDING = _result(18, "pending",
    cause=("waiting for the other channel", "a másik csatornára vár"))
NO_REQUEST = _result(19, "no_request",
    cause=("no reset has been requested", "nem kértek alapba állítást"))
VEHICLE_IN_DOUBT = _result(20, "vehicle_in_doubt", older=LAST_LONE_PULSE,
    cause=("a whole vehicle may have passed a point uncounted",
           "egy egész jármű haladhatott át megszámolatlanul egy ponton"),
    remedy=_LOOK_OR_SWEEP)
TRAIN_BEYOND = _result(21, "train_beyond", older=LAST_AXLE_IN,
    cause=("the next section counts axles that may have come across, or may stand across",
           "a szomszédos szakaszban olyan tengelyek vannak, amelyek átjöhettek, vagy a határon állhatnak"),
    remedy=("Wait until the next section is empty. If it is so already, sweep both.",
            "Várja meg, amíg a következő szakasz kiürül. Ha már üres, mindkettőt áthaladással állítsa alapba."))
AFTER_BLIND = _result(22, "after_blind", older=AFTER_POWER_UP,
    cause=("a point was blind or the power was off, and this site then demands a sweep",
           "egy pont nem látott, vagy kimaradt a táplálás, és a helyszín ilyenkor áthaladást ír elő"),
    remedy=_LOOK_OR_SWEEP)
NO_DEAD_END = _result(23, "no_dead_end", older=NOT_ALLOWED,
    cause=("the restriction can be lifted only in a dead end",
           "a korlátozás csak csonkavágányon oldható fel"),
    remedy=_SWEEP)
AXLES_INSIDE = _result(24, "axles_inside", older=LAST_AXLE_IN,
    cause=("axles went in and did not come out", "tengelyek haladtak be, és nem haladtak ki"),
    remedy=_LOOK_OR_SWEEP)
MAY_STAND_ASTRIDE = _result(25, "may_stand_astride", older=LAST_AXLE_IN,
    cause=("one axle more left than entered, and its vehicle may stand astride a point",
           "eggyel több tengely haladt ki, mint be, és a járműve egy pont fölött állhat"),
    remedy=_LOOK_OR_SWEEP)
POINT_MAY_BE_DEAD = _result(26, "point_may_be_dead", older=LAST_LONE_PULSE,
    cause=("a whole vehicle left that never entered, so another point may be dead",
           "egy egész jármű haladt ki, amely nem haladt be, ezért egy másik pont üzemképtelen lehet"),
    remedy=("Call the maintainer. Ask again once each other point has counted a train, or use the preparatory reset and a sweep.",
            "Hívja a karbantartót. Kérje újra, ha a szakasz minden más pontja megszámolt egy vonatot, vagy válassza az előkészítő alapba állítást és az áthaladást."))

RESULT_NAMES = {code: result.name for code, result in RESULTS.items()}
OLDER_RESULTS = by_code(RESULTS, lambda result: result.older or result.code, NOT_ALLOWED)
