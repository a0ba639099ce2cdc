from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from artifacts.actions.view import note_reading
from artifacts.models import Artifact, Reading, Version
from artifacts.selectors import named_version, numbered_version, version_list
from cortex.core.errors import not_found
from cortex.web.comparison import Comparison
from cortex.web.request import PageRequest, open_artifact

NEARBY_VERSIONS = 100


@require_safe
def compare(request: PageRequest, artifact_id: str) -> HttpResponse:
    """`from` and `to` are each a number, "accepted" or "latest"; `from` may also be "read"."""
    artifact, start = open_artifact(request, artifact_id), request.GET.get("from", "")
    new = _version(artifact, request.GET.get("to") or "latest")
    reading = artifact.readings.filter(principal_id=request.actor.id).first()
    last_read = _read_before(reading, new.number)
    if start == "read":
        old = numbered_version(artifact, last_read or (new.number if reading else 1))
    else:
        old = _version(artifact, start) if start else numbered_version(artifact, max(new.number - 1, 1))
    # Someone who knew the old text and has seen the changes knows the new one.
    if reading and old.number <= reading.version < new.number:
        note_reading(actor=request.actor, artifact=artifact, version=new.number)
    context = {
        "artifact": artifact,
        "comparison": Comparison(old, new),
        "versions": list(_versions_to_offer(artifact, old, new)),
        "start": start,
        "has_read": reading is not None,
        "view": "source" if request.GET.get("view") == "source" else "rendered",
    }
    return render(request, "diff/diff.html", context)


def _version(artifact: Artifact, name: str) -> Version:
    try:
        return named_version(artifact, name)
    except ValueError:
        raise not_found("version") from None


def _read_before(reading: Reading | None, number: int) -> int | None:
    known = (reading.version, reading.previous_version) if reading else ()
    return next((version for version in known if version and version < number), None)


def _versions_to_offer(artifact: Artifact, old: Version, new: Version) -> QuerySet[Version]:
    nearby = Q(number=1)
    for number in (old.number, new.number, artifact.version):
        nearby |= Q(number__range=(number - NEARBY_VERSIONS, number + NEARBY_VERSIONS))
    return version_list(artifact).filter(nearby)
