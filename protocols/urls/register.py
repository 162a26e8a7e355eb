from django.urls import path

from protocols.views import audit, home, planning, register, validation

urlpatterns = [
    path("", home.home, name="home"),
    path("protocols/", register.register, name="register"),
    path("protocols/filters/", register.filters, name="register-filters"),
    path("protocols/export.<slug:kind>", register.export, name="register-export"),
    path("protocols/<int:pk>/reported/", register.reported, name="protocol-reported"),
    path("protocols/<int:pk>/plan/", planning.plan, name="protocol-plan"),
    path("lab/calendar/", register.calendar, name="working-calendar"),
    path("lab/next-number/", register.next_number, name="next-number"),
    path("protocols/<int:pk>/audit/", audit.of_protocol, name="protocol-audit"),
    path("audit/", audit.trail, name="audit"),
    path("validation/", validation.page, name="validation"),
]
