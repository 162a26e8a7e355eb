from django.shortcuts import redirect
from django.urls import path

from labs.access import allow
from labs.models import STAFF

urlpatterns = [path("", allow(STAFF)(lambda request: redirect("protocol-new")), name="home")]
