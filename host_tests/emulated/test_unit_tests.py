"""`make test-board`, on an emulated Pico. mip needs micropython.org, or MIP_INDEX."""

from axlecount.emulator.chip import Chip
from axlecount.image.build import pico_files
from host_tests.emulated.usb import on_usb, program
from host_tests.sites import PLAIN

TEST_BOARD = (*program("host_tests.rigging.on_pico"), "--port", "PORT")


def test_unit_tests_of_both_applications_pass_and_leave_no_file(image, tmp_path, request):
    index = request.config.getoption("mip_index")
    chosen = (
        "--only",
        "test_link.test_the_crc|test_lines",
        *(("--mip-index", index) if index else ()),
    )
    chip = Chip(image, {"notes.txt": b"mine"})
    said = on_usb(chip, (*TEST_BOARD, *chosen), tmp_path)
    assert "test_the_crc_is_crc32 (test_link) ... ok" in said and "tests passed." in said
    assert chip.files() == {"notes.txt": b"mine"}


def test_a_flashed_board_is_refused(image, tmp_path):
    chip = Chip(image, files := pico_files(PLAIN, "A"))
    assert "take a spare Pico" in on_usb(chip, TEST_BOARD, tmp_path, status=2)
    assert chip.files() == files
