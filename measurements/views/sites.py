from urllib.parse import urlsplit

from django.contrib import messages
from django.db.models import Count
from django.http import Http404, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labs.access import MemberRequest, allow
from labs.models import STAFF
from labs.services import files
from labs.views.helpers import posted, safe_next
from measurements.directory.listing import archive, listing
from measurements.directory.site_forms import SiteForm
from measurements.models import Site


@allow(STAFF)
def sites(request: MemberRequest) -> HttpResponse:
    rows = Site.objects.annotate(point_count=Count("points")).order_by("name", "id")
    return render(request, "measurements/directory/sites.html", listing(request, rows, "name", "address"))


@allow(STAFF)
def site_form(request: MemberRequest, site_id: int | None = None) -> HttpResponse:
    site = Site(time_zone=request.user.lab.time_zone) if site_id is None else get_object_or_404(Site, pk=site_id)
    form, back = SiteForm(posted(request), request.FILES or None, instance=site), safe_next(request)
    if form.commit():
        messages.success(request, _("“%(name)s” is saved.") % {"name": site})
        return redirect(_with_site(back, site) if back else "sites")
    context = {"form": form, "site": site, "back": back, "title": _("Site") if site_id else _("New site")}
    return render(request, "measurements/directory/site_form.html", context)


def _with_site(url: str, site: Site) -> str:
    parts = urlsplit(url)
    query = QueryDict(parts.query, mutable=True)
    query["site"] = str(site.pk)
    return parts._replace(query=query.urlencode()).geturl()


@allow(STAFF)
def site_plan(request: MemberRequest, site_id: int) -> HttpResponseBase:
    if not (plan := get_object_or_404(Site, pk=site_id).plan):
        raise Http404
    return files.respond(plan, inline=True)


@allow(STAFF)
@require_POST
def site_archive(request: MemberRequest, site_id: int) -> HttpResponse:
    archive(request, get_object_or_404(Site, pk=site_id))
    return redirect("sites")
