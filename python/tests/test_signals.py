"""Long work releases the GIL, stops at Ctrl-C, and leaves nothing running. These read Linux's /proc."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import keepsat
import pytest
from support import COMMAND, CONFLICT


@pytest.fixture(autouse=True)
def ctrl_c_is_heard() -> Iterator[None]:
    """A shell starts a background job with Ctrl-C ignored, and these tests would wait for it."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def wait_until(is_so: Callable[[], object]) -> None:
    """The limit only keeps a failure from hanging."""
    limit = time.monotonic() + 60
    while not is_so():
        assert time.monotonic() < limit
        time.sleep(0.01)


def threads() -> set[str]:
    return set(os.listdir("/proc/self/task"))


def interrupt(call: Callable[[], object], is_under_way: Callable[[], object]) -> None:
    """Presses Ctrl-C from a Python thread, which can run only if `call` has released the GIL."""

    def press() -> None:
        wait_until(is_under_way)
        os.kill(os.getpid(), signal.SIGINT)

    before = threads()
    threading.Thread(target=press).start()
    with pytest.raises(KeyboardInterrupt):
        call()
    wait_until(lambda: threads() <= before)


@pytest.fixture
def sleeper(tmp_path: Path) -> Path:
    """A program that never ends. Once started, it writes its process id to `pid` beside it."""
    program = tmp_path / "sleeper"
    program.write_text(
        '#!/bin/sh\ncd "$(dirname "$0")"\necho $$ > new.$$\nmv new.$$ pid\nexec sleep 600\n'
    )
    program.chmod(0o755)
    return program


def has_ended(sleeper: Path) -> bool:
    stat = Path("/proc", sleeper.with_name("pid").read_text().strip(), "stat")
    try:
        return ") Z " in stat.read_text()
    except OSError:
        return True


def test_ctrl_c_stops_a_long_solve() -> None:
    # Every line may start a page, and every page may hold thousands.
    items = [keepsat.Item(1000 + 37 * (at % 11)) for at in range(60_000)]
    galley = keepsat.Galley([keepsat.Master(20_000_000)], items, white_space="1%")
    started = time.process_time()
    interrupt(
        lambda: keepsat.solve(galley), lambda: time.process_time() > started + 0.5
    )
    assert keepsat.solve(CONFLICT).status == "optimal"


def test_ctrl_c_kills_the_formatter(sleeper: Path) -> None:
    formatter = keepsat.Formatter("fop", path=sleeper)
    interrupt(
        lambda: keepsat.audit(CONFLICT, formatter), sleeper.with_name("pid").exists
    )
    assert has_ended(sleeper)


def test_ctrl_c_kills_an_outside_paginator(sleeper: Path) -> None:
    program = keepsat.Program([sleeper])
    interrupt(
        lambda: keepsat.compare(CONFLICT, program), sleeper.with_name("pid").exists
    )
    assert has_ended(sleeper)


def test_ctrl_c_reaches_a_python_paginator() -> None:
    entered = threading.Event()

    def endless(_: keepsat.Galley) -> list[int]:
        entered.set()
        while True:
            time.sleep(0.01)

    interrupt(lambda: keepsat.compare(CONFLICT, endless), entered.is_set)


def test_ctrl_c_ends_the_command_and_its_formatter(sleeper: Path) -> None:
    arguments = [
        "audit",
        str(CONFLICT),
        "--formatter",
        "fop",
        "--formatter-path",
        str(sleeper),
    ]
    with subprocess.Popen([COMMAND, *arguments], stderr=subprocess.PIPE) as command:
        wait_until(sleeper.with_name("pid").exists)
        command.send_signal(signal.SIGINT)
        assert (command.communicate()[1], command.returncode) == (b"", 130)
    wait_until(lambda: has_ended(sleeper))


def test_importing_and_solving_leave_the_signals_alone() -> None:
    script = f"""
def handled():
    lines = open("/proc/self/status").read().splitlines()
    # The C library keeps the signals above 31 for its threads.
    return [int(line.split()[1], 16) % 2**31 for line in lines if line.startswith(("SigCgt", "SigIgn"))]
before = handled()
import keepsat
keepsat.solve({str(CONFLICT)!r})
assert handled() == before
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
