"""The tests run on the installed wheel, each in an empty folder."""

import json
import os
import subprocess
import sysconfig
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

CHECKOUT = Path(__file__).resolve().parents[3]
SCRIPTS = Path(sysconfig.get_path("scripts"))


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("filterwarnings", "ignore::waitlab.WaitlabWarning")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}")


@pytest.fixture
def checkout() -> Path:
    return CHECKOUT


@pytest.fixture
def data() -> Path:
    return CHECKOUT / "scripts/examples/data"


@pytest.fixture
def built() -> Path:
    """The folder in which `cargo test --release` left the command and the test plugin."""
    return Path(os.environ.get("CARGO_TARGET_DIR", CHECKOUT / "target")) / "release"


@pytest.fixture
def command(built: Path) -> Callable[..., Any]:
    """The JSON that the command built by cargo prints."""

    def run(*words: object) -> Any:
        arguments = [built / "waitlab", *map(str, words), "--format", "json"]
        return json.loads(subprocess.run(arguments, check=True, capture_output=True).stdout)

    return run
