"""The product's settings in a throw-away data folder, with tasks run at once and a quick password hash."""

import atexit
import os
import shutil
import tempfile

# The shell may be set up for a live installation: the tests must not reach its bucket, broker or mail server.
for name in list(os.environ):
    if name == "REDIS_URL" or (name.startswith("NOISELAB_") and not name.startswith("NOISELAB_TEST_")):
        del os.environ[name]
os.environ["NOISELAB_DATA"] = tempfile.mkdtemp(prefix="noiselab-test-")
atexit.register(shutil.rmtree, os.environ["NOISELAB_DATA"], ignore_errors=True)

from noiselab.settings import *  # noqa: E402, F403
from noiselab.settings import DATA_DIR, DATABASES  # noqa: E402

TASK_MODE = "inline"
LANGUAGE_CODE = "en"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# A file, as in the product: an in-memory database cannot serve the browser tests' threads.
DATABASES["default"]["TEST"] = {
    "NAME": str(DATA_DIR / "test.sqlite3")
    if "sqlite" in DATABASES["default"]["ENGINE"]
    else f"test_noiselab_{os.getpid()}"
}
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
# Otherwise each new test client lists every static file.
WHITENOISE_AUTOREFRESH = True
