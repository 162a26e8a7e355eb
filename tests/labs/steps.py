"""What a person does on the account pages."""

import re
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connections

from labs.errors import Refused
from tests.cast import PASSWORD

NEW_PASSWORD = "another long phrase"
NEW_PASSWORDS = {"new_password": NEW_PASSWORD, "repeated_password": NEW_PASSWORD}


def log_in(http, member, password=PASSWORD, **options):
    return http.post("/login/", {"email": member.email, "password": password}, **options)


def is_logged_in(http):
    return http.get("/notifications/").status_code == 200


def shown(response):
    """The form's values as a browser would send them back."""
    return {field.name: field.value() for field in response.context["form"] if field.value() not in (None, False)}


def edit(http, url, **changes):
    return http.post(url, shown(http.get(url)) | changes)


def link_in(email):
    return re.search(r"https?://\S+", email.get_content())[0]


def at_once(work, times=4):
    """Run work(0), work(1)… on threads that start together; returns how many were not refused."""
    barrier = Barrier(times)

    def run(number):
        barrier.wait()
        try:
            work(number)
        except Refused:
            return 0
        finally:
            connections.close_all()
        return 1

    with ThreadPoolExecutor(times) as pool:
        return sum(pool.map(run, range(times)))
