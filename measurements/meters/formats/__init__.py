"""One module per file format. Each has `describe(sheets, options)`: a `Table` if the file is its own, else None."""

from measurements.meters.formats import (
    bk2250,
    cirrus,
    larson_davis_821,
    larson_davis_831,
    norsonic,
    nti,
    svantek,
    table,
    zero1db,
)

# Tried in this order. The general table reader takes whatever is left.
FORMATS = (
    nti.describe,
    bk2250.describe,
    svantek.describe,
    larson_davis_831.describe,
    larson_davis_821.describe,
    zero1db.describe,
    cirrus.describe,
    norsonic.describe,
    table.describe,
)
