"""The `waitlab` command."""

import os
import shutil
import sys
import sysconfig

from . import _native


def _launcher() -> str:
    """The file that starts this command again, as a Slurm job must."""
    if not sys.argv[0].endswith(".py"):
        return os.path.abspath(sys.argv[0])
    return shutil.which("waitlab", path=sysconfig.get_path("scripts")) or "waitlab"


def main() -> int:
    """Runs the command line, and gives its exit code."""
    return _native.command(_launcher(), sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
