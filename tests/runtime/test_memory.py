import numpy as np
import pytest

from sortedl1.runtime import memory
from sortedl1.runtime.memory import MB, array_bytes


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/", {"memory.max": "123000000\n"}),
        ("0::/a/b", {"a/b/memory.max": "max\n", "a/memory.max": "123000000\n"}),
        (
            "5:cpu:/\n4:memory:/docker/hidden\n0::/",
            {"memory/memory.limit_in_bytes": "123000000\n"},
        ),
        (
            "4:memory:/job",
            {
                "memory/memory.limit_in_bytes": "9223372036854771712\n",
                "memory/job/memory.limit_in_bytes": "123000000\n",
            },
        ),
    ],
)
def test_a_containers_limit_is_found(groups, files, tmp_path, monkeypatch):
    for name, text in {"groups": groups, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "_OWN_CGROUPS", tmp_path / "groups")
    monkeypatch.setattr(memory, "_CGROUP_ROOT", tmp_path)
    assert memory.machine_memory() == 123 * MB
    (tmp_path / "groups").unlink()  # as on Windows and macOS
    assert memory.machine_memory() > 123 * MB


def test_bytes_and_the_arrays_over_them_count_once():
    content = bytes(8000)
    assert array_bytes([content, np.frombuffer(content)[::2], np.zeros(100)]) == 8800
