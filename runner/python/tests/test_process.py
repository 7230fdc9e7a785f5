"""Threads, signals, forks, the command, and the guide."""

import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
import waitlab

ENDLESS = "arrival_rate=1, service_rates=[2], customers=10**11"

# Long enough for any machine; none of these would end by itself.
PATIENCE = 60


def python(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    "call",
    [
        f"evaluate('pool_sim', {ENDLESS})",
        f"sweep('pool_sim', over={{'seed': range(9)}}, {ENDLESS})",
        f"solve('pool_sim', max='arrival_rate', targets='mean_wait<=1', {ENDLESS})",
        "run('endless.rhai')",
    ],
)
def test_long_work_shows_progress_and_stops_on_ctrl_c(call):
    Path("endless.rhai").write_text(
        "loop { try { evaluate(`pool_sim`, #{" + ENDLESS.replace("=", ":") + "}); } catch {} }"
    )
    code = f"""
import signal, time, waitlab
signal.signal(signal.SIGINT, signal.default_int_handler)
waitlab.show_progress()
try:
    waitlab.{call}
except KeyboardInterrupt:
    while True:  # Until its threads have stopped too.
        before = time.process_time()
        time.sleep(0.3)
        if time.process_time() - before < 0.02:
            break
    print(waitlab.evaluate('mmc', arrival_rate=1, service_rate=2, servers=1).mean_wait)
"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            assert child.stderr.read(1) == b"\r"
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=PATIENCE)[0] == b"0.5\n"
        finally:
            child.kill()


def test_another_thread_works_while_one_simulates():
    code = f"""
import os, threading, time, waitlab
threading.Thread(target=lambda: waitlab.evaluate('pool_sim', {ENDLESS}), daemon=True).start()
time.sleep(0.3)
print(waitlab.solve('mmc', min='servers', targets='p_wait<=0.2', arrival_rate=10, service_rate=1).value)
"""
    assert python(code) == "14\n"


def test_threads_get_the_same_digits():
    found = []

    def simulate():
        found.append(waitlab.evaluate("pool_sim", arrival_rate=1, service_rates=[2], customers=5000).mean_wait)

    threads = [threading.Thread(target=simulate) for _ in range(6)]
    [thread.start() for thread in threads]
    [thread.join() for thread in threads]
    assert len(found) == 6 and len(set(found)) == 1


def test_a_forked_child_can_simulate():
    code = """
import multiprocessing, waitlab
def simulate(_):
    return waitlab.evaluate('pool_sim', arrival_rate=1, service_rates=[2], customers=5000)
own = simulate(0)
with multiprocessing.get_context('fork').Pool(2) as pool:
    print(pool.map(simulate, range(2)) == [own, own])
"""
    assert python(code) == "True\n"


def test_it_needs_neither_numpy_nor_a_frame():
    code = """
import sys
sys.modules.update(numpy=None, pandas=None, polars=None)
import waitlab
table = waitlab.sweep('mmc', over={'servers': range(1, 4, 2)}, arrival_rate=1, service_rate=2)
try:
    table.to_pandas()
except ImportError as error:
    print(table['mean_wait'][0], error)
"""
    assert python(code).startswith("0.5 this needs pandas")


def test_the_wheel_has_the_command():
    def run(*words):
        return subprocess.run(words, capture_output=True, text=True)

    assert run("waitlab", "--version").stdout.split() == ["waitlab", waitlab.__version__]
    refused = run(sys.executable, "-m", "waitlab", "eval", "mmc")
    assert refused.returncode == 2 and "missing parameter" in refused.stderr
    assert run("waitlab", "new-model", "mine", "--core", "file:///waitlab").returncode == 0
    # The crate's tests must start the command, and not its interpreter.
    named = Path("mine/.cargo/config.toml").read_text()
    assert re.search(r'/waitlab"', named), named


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_the_examples_run_and_print_what_they_show(page, checkout):
    subprocess.run(["waitlab", "examples", "examples"], check=True, capture_output=True)
    code = "\n".join(re.findall(r"```python\n(.*?)```", (checkout / page).read_text(), re.DOTALL))
    shown = re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE)
    assert shown and python(code).splitlines() == shown


def test_all_that_is_public_has_a_docstring():
    for name in waitlab.__all__:
        thing = getattr(waitlab, name)
        members = [each for key, each in vars(thing).items() if not key.startswith("_")]
        assert all(each.__doc__ for each in [thing, *members]), name
