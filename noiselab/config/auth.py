"""Log-in throttling and sessions."""

from datetime import timedelta

# Counted by the pair, so that a stranger cannot lock a member out, nor one member a whole office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = "labs.security.throttle.failure_limit"
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_USERNAME_CALLABLE = "labs.security.throttle.account_of"
AXES_CLIENT_IP_CALLABLE = "labs.security.throttle.address_of"
AXES_LOCKOUT_CALLABLE = "labs.views.login.locked_out"
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False

SESSION_COOKIE_AGE = int(timedelta(days=14).total_seconds())
LANGUAGE_COOKIE_AGE = int(timedelta(days=365).total_seconds())
