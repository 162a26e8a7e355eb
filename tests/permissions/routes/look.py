from tests.permissions.table import HEADS, Route

ROUTES = [
    Route("letterhead", HEADS),
    Route("letterhead", HEADS, method="post"),
    Route("letterhead-preview", HEADS, method="post", ok=(200,)),
]
