"""`flash` and `mpremote mip install`, over USB to an emulated Pico."""

import pytest

from axlecount.boards.pico import package
from axlecount.emulator.chip import Chip
from axlecount.image.build import pico_files, write_build
from host_tests.emulated.usb import on_usb, program
from host_tests.sites import CROSSING, PLAIN, PLAIN_FILE


def flashed(chip):
    """Its files, but for the count of starts, which must be there."""
    files = chip.files()
    assert package.read_start_count(files.pop(package.START_COUNT))[1] == 0
    return files


AXLECOUNT, MPREMOTE = program("axlecount.cli.main"), program("mpremote.main")
FLASH = (*AXLECOUNT, "flash", "--site", PLAIN_FILE, "--channel", "B", "--port", "PORT")


@pytest.mark.xdist_group("blank")
def test_flash_fills_a_used_pico_and_keeps_what_was_on_it(image, tmp_path):
    chip = Chip(image, {"main.py": b"print(1)\n"})
    assert "verified" in on_usb(chip, FLASH, tmp_path)
    assert flashed(chip) == pico_files(PLAIN, "B")
    assert [path.read_bytes() for path in tmp_path.glob("pico-backup-*/main.py")] == [b"print(1)\n"]


def test_flash_gets_into_a_flashed_board_and_removes_stale_files(image, tmp_path):
    chip = Chip(image, pico_files(CROSSING, "A", bytes(32)) | {"lib/stray.py": b""})
    said = on_usb(chip, FLASH, tmp_path)
    assert "Removed lib/reset.key" in said and "3 files copied" in said
    assert "F31 stray file: lib/stray.py" in said, "why it refused this very start"
    assert flashed(chip) == pico_files(PLAIN, "B")


def test_mip_installs_the_same_files(image, tmp_path):
    files, chip = write_build(PLAIN, None, tmp_path)["A"], Chip(image, {})
    mip = (*MPREMOTE, "connect", "PORT", "mip", "install", "A/package.json")
    on_usb(chip, mip, tmp_path)
    assert chip.files() == files
