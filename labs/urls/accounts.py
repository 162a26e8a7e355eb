from django.urls import path

from labs.views import login

urlpatterns = [
    path("login/", login.login, name="login"),
    path("login/code/", login.login_code, name="login-code"),
    path("logout/", login.logout, name="logout"),
    path("language/", login.language, name="language"),
]
