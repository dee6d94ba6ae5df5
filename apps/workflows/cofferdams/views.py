from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from apps.core import text
from apps.core.forms import errors_into
from apps.core.pages import form_page, posted
from apps.sites.access import site_page
from apps.sites.models import Role, Site, Structure
from apps.sites.views import clicked_points
from apps.workflows.cofferdams import laying_out, preview
from apps.workflows.cofferdams.forms import CellsForm, CofferdamForm


@site_page(Role.ENGINEER)
def lay_out(request: HttpRequest, site: Site, pk: int | None = None) -> HttpResponse:
    structure = get_object_or_404(site.structures.exclude(cells=None), pk=pk) if pk else Structure(site=site)
    if "preview" in request.POST:
        return render(request, "cofferdams/preview.html", _preview(structure, request.POST))
    title = f"Lay out {structure} again" if pk else "New cellular cofferdam"
    form = CofferdamForm(structure, clicked_points(request, site), posted(request))
    if form.is_valid():
        with errors_into(form):
            laying_out.save_cofferdam(structure, form.description(), **form.structure_fields())
            return redirect("structure", site.slug, structure.pk)
    typed = {field.name: field.value() for field in form}
    back = reverse("structure", args=[site.slug, pk]) if pk else site.get_absolute_url()
    context = {"site": site, "structure": structure, "back": back} | _preview(structure, typed)
    return form_page(request, form, title, "Save", template="cofferdams/form.html", **context)


def _preview(structure: Structure, typed: Any) -> dict[str, Any]:
    form = CellsForm(structure, [], typed)
    if form.is_valid():
        with errors_into(form):
            row = laying_out.lay_out(structure.site, form.description())
            facts = preview.facts_of(structure.site, row.as_kept)
            return {"sketch": preview.sketch_of(row.areas, row.line), "facts": facts}
    wrong = [field for field in form if field.errors]
    return {
        "problems": [(field.label, " ".join(map(str, field.errors))) for field in wrong if field.value()],
        "lacking": [text.in_sentence(str(field.label)) for field in wrong if not field.value()],
    }
