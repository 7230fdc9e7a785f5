"""Sweeps on a real Slurm. Run under .ci/with-slurm, with WAITLAB naming the binary."""

import os
import signal
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import pytest

WAITLAB = Path(os.environ["WAITLAB"])
PLUGIN = WAITLAB.parent / "examples" / "libtest_plugin.so"
QUICK = ["sweep", "pool_sim", "service_rates=[2,1]", "customers=2000", "--over", "arrival_rate=linspace(0.5,3.2,13)"]
SLOW = ["sweep", "pool_sim", "service_rates=[2,1]", "customers=1e6", "--over", "arrival_rate=linspace(1,2,40)"]


@pytest.fixture(autouse=True)
def awkward_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    folder = tmp_path / "it's 100%j $HOME; `x`"
    folder.mkdir()
    monkeypatch.chdir(folder)


def run(*command: str | Path, code: int = 0) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == code, done.stderr
    return done


def wait_for(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def start_slow(*options: str) -> subprocess.Popen[str]:
    """Returns once the first shard has written a row."""
    running = subprocess.Popen([WAITLAB, *SLOW, "--out", "out.csv", *options], stderr=subprocess.PIPE, text=True)
    wait_for(lambda: any(part.read_text().count("\n") > 1 for part in Path().glob("waitlab-shards-*/part-1")))
    return running


def test_more_shards_than_an_array_holds_give_the_local_bytes() -> None:
    done = run(WAITLAB, *QUICK, "--out", "out.csv", "--slurm", "6", "--partition", "short", "--time", "5")
    assert Path("out.csv").read_text() == run(WAITLAB, *QUICK, "--format", "csv").stdout
    jobs = [line.split()[-1] for line in done.stderr.splitlines() if line.startswith("submitted")]
    listing = run("squeue", "-h", "-r", "-t", "all", "-j", ",".join(jobs), "-o", "%P %l").stdout
    assert len(jobs) == 2 and listing.splitlines() == ["short 5:00"] * 6
    assert sorted(os.listdir()) == ["out.csv", "out.csv.sweep.ron"]


def test_a_script_with_a_closure_and_a_plugin_gives_the_local_report() -> None:
    Path("my plugin.so").write_bytes(PLUGIN.read_bytes())
    Path("test.rhai").write_text("""
        show(sweep("loaded_mmc", #{ n: 1..=5, p: [2, inf] },
            |at| #{ arrival_rate: 10/3, service_rate: 1, servers: at.n, patience: at.p }));
        show(sweep("pool_sim", #{ service_rates: [2, 1], customers: 2000 }, #{ arrival_rate: [1, 2.5] }));
    """)
    script = [WAITLAB, "run", "test.rhai", "--plugin", "my plugin.so", "--format", "json"]
    assert run(*script, "--out", "far", "--slurm", "2").stdout == run(*script, "--out", "near").stdout
    run("diff", "-r", "far", "near")


def test_a_killed_shard_is_resubmitted() -> None:
    running = start_slow("--slurm", "2")
    task = run("squeue", "-h", "-r", "-t", "running", "-S", "i", "-o", "%i").stdout.split()[0]
    run("scancel", "--full", "--signal=KILL", task)
    errors = running.communicate(timeout=300)[1]
    assert running.returncode == 0 and "resubmitting shard" in errors, errors
    assert Path("out.csv").read_text() == run(WAITLAB, *SLOW, "--format", "csv").stdout


def test_ctrl_c_cancels_the_jobs_and_the_same_command_carries_on() -> None:
    running = start_slow("--slurm", "4")
    running.send_signal(signal.SIGINT)
    assert "cancelled Slurm job" in running.communicate(timeout=60)[1] and running.returncode == 130
    assert "PENDING" not in run("squeue", "-h", "-o", "%T").stdout
    wait_for(lambda: run("squeue", "-h").stdout == "")
    assert not Path("out.csv").exists()
    run(WAITLAB, *SLOW, "--out", "out.csv", "--slurm", "4")
    assert Path("out.csv").read_text().count("\n") == 41


def test_retries_are_bounded() -> None:
    # Without the plugin's file, which is removed as soon as waitlab has loaded it, every shard fails.
    Path("plugin.so").write_bytes(PLUGIN.read_bytes())
    options = ["--plugin", "plugin.so", "--slurm", "1", "--retries", "2", "--sbatch=--begin=now+3"]
    sweep = ["sweep", "loaded_mmc", "arrival_rate=1", "service_rate=2", "--over", "servers=1..=3"]
    running = subprocess.Popen([WAITLAB, *sweep, *options], stderr=subprocess.PIPE, text=True)
    wait_for(lambda: list(Path().glob("waitlab-shards-*/shard.sh")))
    Path("plugin.so").unlink()
    errors = running.communicate(timeout=300)[1]
    assert running.returncode == 1 and errors.count("submitted") == 3, errors
    assert "gave up on shard 1 (FAILED)" in errors and "cannot load the plugin" in errors


def test_a_job_that_slurm_refuses_or_can_never_start_is_an_error() -> None:
    assert "invalid partition" in run(WAITLAB, *QUICK, "--slurm", "2", "--partition", "none", code=1).stderr.lower()
    too_long = run(WAITLAB, *QUICK, "--slurm", "2", "--partition", "short", "--time", "60", code=2)
    assert "will never start" in too_long.stderr and "cancelled" in too_long.stderr
