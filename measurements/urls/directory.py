from django.urls import path

from measurements.views import arshin, directory_import, first_steps, instruments, limits, sites

urlpatterns = [
    path("sites/", sites.sites, name="sites"),
    path("sites/new/", sites.site_form, name="site-new"),
    path("sites/<int:site_id>/", sites.site_form, name="site-edit"),
    path("sites/<int:site_id>/plan/", sites.site_plan, name="site-plan"),
    path("sites/<int:site_id>/archive/", sites.site_archive, name="site-archive"),
    path("instruments/", instruments.instruments, name="instruments"),
    path("instruments/new/", instruments.instrument_form, name="instrument-new"),
    path("instruments/kit/", first_steps.kit, name="instrument-kit"),
    path("instruments/<int:instrument_id>/", instruments.instrument, name="instrument"),
    path("instruments/<int:instrument_id>/edit/", instruments.instrument_form, name="instrument-edit"),
    path("instruments/<int:instrument_id>/archive/", instruments.instrument_archive, name="instrument-archive"),
    path("instruments/<int:instrument_id>/verifications/new/", instruments.verification_new, name="verification-new"),
    path("instruments/<int:instrument_id>/arshin/", arshin.lookup, name="instrument-arshin"),
    path("instruments/<int:instrument_id>/arshin/accept/", arshin.accept, name="instrument-arshin-accept"),
    path("verifications/<int:verification_id>/", instruments.verification_edit, name="verification-edit"),
    path("verifications/<int:verification_id>/delete/", instruments.verification_delete, name="verification-delete"),
    path("limits/", limits.limit_sets, name="limit-sets"),
    path("limits/new/", limits.limit_set_form, name="limit-set-new"),
    path("limits/<int:limit_set_id>/", limits.limit_set, name="limit-set"),
    path("limits/<int:limit_set_id>/edit/", limits.limit_set_form, name="limit-set-edit"),
    path("limits/<int:limit_set_id>/copy/", limits.limit_set_copy, name="limit-set-copy"),
    path("limits/<int:limit_set_id>/confirm/", limits.limit_set_confirm, name="limit-set-confirm"),
    path("limits/<int:limit_set_id>/archive/", limits.limit_set_archive, name="limit-set-archive"),
    path("import/<slug:kind>/", directory_import.directory_import, name="directory-import"),
    path("import/<slug:kind>/template/", directory_import.template, name="directory-import-template"),
]
