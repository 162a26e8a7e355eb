from django.urls import path

from labs.views import clients, lab, members

urlpatterns = [
    path("lab/", lab.details, name="lab"),
    path("lab/number-example/", lab.number_example, name="number-example"),
    path("members/", members.member_list, name="members"),
    path("members/invite/", members.invite, name="member-invite"),
    path("members/<int:pk>/", members.edit, name="member-edit"),
    path("members/<int:pk>/link/", members.renew_link, name="member-link"),
    path("members/<int:pk>/reset-second-factor/", members.reset_second_factor, name="member-reset-second-factor"),
    path("clients/", clients.client_list, name="clients"),
    path("clients/new/", clients.new, name="client-new"),
    path("clients/<int:pk>/", clients.edit, name="client-edit"),
]
