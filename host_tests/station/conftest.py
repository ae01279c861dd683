import pytest

from axlecount.files.station import load_station


@pytest.fixture
def saved(tmp_path):
    def save(text, name="site.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def loaded(saved):
    return lambda text: load_station(saved(text))
