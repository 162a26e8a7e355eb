"""Install the committed tree as a wheel and from git, each outside the checkout, and use what was installed."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from zipfile import ZipFile

from tests.services import ROOT, Web, clean_environment

RESOURCES = ("templates/", "static/")
PACKAGES = ("noiselab/", "noiselab_moved/", "protocols/", "measurements/", "labs/")


def run(*command: object, cwd: Path, **variables: str) -> str:
    environment = clean_environment() | {"PYTHONPATH": ""} | variables
    return subprocess.run(
        list(map(str, command)), cwd=cwd, env=environment, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def keep_docker_context(clone: Path) -> None:
    """Remove what .dockerignore does not let in."""
    allowed = re.findall(r"^!(.+)$", (clone / ".dockerignore").read_text(), re.MULTILINE)
    for path in set(clone.iterdir()) - {path for pattern in allowed for path in clone.glob(pattern)}:
        shutil.rmtree(path) if path.is_dir() else path.unlink()


def build_wheel(folder: Path) -> Path:
    """From only the files that the Docker image is given."""
    clone = folder / "clone"
    run("git", "clone", "--quiet", ROOT, clone, cwd=folder)
    tracked = run("git", "ls-files", "-z", cwd=clone).split("\0")
    keep_docker_context(clone)
    run(sys.executable, "-m", "build", "--outdir", folder, clone, cwd=folder)
    (wheel,) = folder.glob("*.whl")
    wanted = {f"noiselab/resources/{name}" for name in tracked if name.startswith(RESOURCES)}
    wanted |= {name for name in tracked if name.startswith(PACKAGES)}
    missing = wanted - set(ZipFile(wheel).namelist())
    assert not missing, f"The wheel lacks {sorted(missing)}"
    return wheel


def use(venv: Path, data: Path, *demo_options: str) -> None:
    noiselab = venv / "bin" / "noiselab"
    run(noiselab, "demo", *demo_options, cwd=venv, NOISELAB_DATA=str(data))
    pdfs = sorted(data.rglob("*.pdf"))
    assert pdfs, "The demo issued no protocol"
    # "Protocol" is the stylesheet's name for the shipped font; without its files a system font stands in.
    fonts = run("pdffonts", pdfs[0], cwd=venv)
    assert "+Protocol" in fonts, f"The shipped font is not in the PDF:\n{fonts}"
    run(noiselab, "verify", "--help", cwd=venv)

    environment = clean_environment() | {"PYTHONPATH": "", "NOISELAB_DATA": str(data)}
    with Web([noiselab, "serve"], environment) as web:
        page = web.get(web.get("/").headers["Location"], {"Accept-Language": "ru"}).body.decode()
        assert "Skip to the content" not in page and "Пароль" in page, "The log-in page is not in Russian"
        assets = re.findall(r'"(/static/[^"]+)"', page)
        assert {web.get(asset).status for asset in assets} == {200}, assets
        assert web.stop() == 0, web.log()


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="noiselab-install-") as name:
        folder = Path(name)
        venv, wheel = folder / "venv", build_wheel(folder)
        constraints = folder / "clone" / "requirements.txt"
        pip = (venv / "bin" / "pip", "--quiet")
        run(sys.executable, "-m", "venv", venv, cwd=folder)
        # The dependencies come from the package's own list, so one that it forgets is missing here.
        for kind, source, *demo_options in (("wheel", wheel), ("git", f"git+{ROOT.as_uri()}", "--no-wait")):
            run(*pip, "install", "--no-compile", "--constraint", constraints, source, cwd=folder)
            use(venv, folder / f"data-{kind}", *demo_options)
            run(*pip, "uninstall", "--yes", "noiselab", cwd=folder)
            print(f"The {kind} install works.", flush=True)


if __name__ == "__main__":
    main()
