"""Check that the sdist in a folder holds the tracked files, and the wheel the package, with nothing else."""

import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from pathlib import Path

CHECKOUT = Path(__file__).parents[1]


def differences(archive: Path, held: set[str], wanted: set[str]) -> list[str]:
    return [f"{archive.name} {'lacks' if name in wanted else 'has a stray'} {name}" for name in sorted(held ^ wanted)]


def main(folder: Path) -> None:
    tracked = set(subprocess.check_output(["git", "ls-files"], cwd=CHECKOUT, text=True).splitlines())
    (sdist,), (wheel,) = folder.glob("*.tar.gz"), folder.glob("*.whl")
    with tarfile.open(sdist) as archive:
        in_sdist = {member.name.partition("/")[2] for member in archive if member.isfile()}
    with zipfile.ZipFile(wheel) as archive:
        in_wheel = {name for name in archive.namelist() if ".dist-info/" not in name and not name.endswith("/")}
    package = {
        name.removeprefix("src/").replace(".pyx", sysconfig.get_config_var("EXT_SUFFIX"))
        for name in tracked
        if name.startswith("src/") and not name.endswith((".pxi", ".hpp"))
    }
    if faults := differences(sdist, in_sdist, tracked | {"PKG-INFO"}) + differences(wheel, in_wheel, package):
        sys.exit("\n".join(faults))
    print(f"{sdist.name} has its {len(in_sdist)} files, and {wheel.name} its {len(in_wheel)}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
