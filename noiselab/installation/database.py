"""What the operator is told about the database."""

from django.db import connection

from noiselab.errors import OperatorError

INSUFFICIENT_PRIVILEGE = "42501"
SQLITE_DAMAGE = ("SQLITE_NOTADB", "SQLITE_CORRUPT")


def describe() -> str:
    """Which database this is, without its password."""
    config = connection.settings_dict
    if connection.vendor != "postgresql":
        return f"the SQLite database {config['NAME']}"
    place = f"{config['HOST'] or 'localhost'}:{config['PORT']}" if config["PORT"] else config["HOST"] or "localhost"
    return f"the PostgreSQL database {config['NAME'] or config['OPTIONS'].get('service')} on {place}"


def explain(error: BaseException) -> str:
    """One line on a database's error, with the remedy where one is known."""
    while cause := error.__cause__ or error.__context__:
        if hasattr(error, "sqlstate") or hasattr(error, "sqlite_errorname"):
            break  # The driver's own error.
        error = cause
    text = (str(error).strip() or repr(error)).splitlines()[0].rstrip(".")
    if getattr(error, "sqlite_errorname", "").startswith(SQLITE_DAMAGE):
        return f"Cannot use {describe()}: {text}. Keep this folder, and restore a backup into a new NOISELAB_DATA."
    if getattr(error, "sqlstate", None) == INSUFFICIENT_PRIVILEGE:
        return f"Cannot use {describe()}: {text}. The role in DATABASE_URL must own the database."
    return f"Cannot use {'the database in DATABASE_URL' if connection.vendor == 'postgresql' else describe()}: {text}."


def require_utf8() -> None:
    """Other encodings refuse some text. The locale matters only to the order of names: search folds case in Python."""
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        cursor.execute("SHOW server_encoding")
        (encoding,) = cursor.fetchone()
    if encoding != "UTF8":
        raise OperatorError(
            f"The database in DATABASE_URL has the encoding {encoding}, and Noiselab needs UTF8. "
            "Make one with `createdb --encoding UTF8 --locale C.UTF-8 --template template0 --owner USER NAME`."
        )
