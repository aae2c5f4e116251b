import io

import pytest

import oneway as ow
from oneway._files import source


@pytest.fixture
def read():
    """`ow.read` of a file's content."""
    return lambda content, *args, **options: ow.read(
        io.BytesIO(content.encode() if isinstance(content, str) else content), *args, **options
    )


@pytest.fixture
def groups(read):
    """The observations in a file's content, by label."""

    def by_label(content, **options):
        data = read(content, **options)
        return {level: data.values[data.used & (data.codes == i)].tolist() for i, level in enumerate(data.levels)}

    return by_label


@pytest.fixture
def small_chunks(monkeypatch):
    """Makes a few hundred lines a long file, whose tail the guesses have not seen."""
    monkeypatch.setattr(source, "CHUNK_BYTES", 128)
