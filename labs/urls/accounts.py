from django.urls import path

from labs.views import login, notifications, passwords, second_factor, setup

urlpatterns = [
    path("login/", login.login, name="login"),
    path("login/lab/", login.login_lab, name="login-lab"),
    path("login/code/", login.login_code, name="login-code"),
    path("logout/", login.logout, name="logout"),
    path("language/", login.language, name="language"),
    path("setup/<slug:token>/", setup.set_up, name="setup"),
    path("password/", passwords.forgotten, name="password-forgotten"),
    path("password/<slug:token>/", passwords.set_by_link, name="password-set"),
    path("account/", passwords.account, name="account"),
    path("account/second-factor/", second_factor.manage, name="second-factor"),
    path("notifications/", notifications.notifications, name="notifications"),
]
