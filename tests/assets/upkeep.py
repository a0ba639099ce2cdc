from pathlib import Path

from django.core.files.storage import default_storage
from django.db import transaction

from cortex.assets.bindings import Place, bind, usable_version
from cortex.assets.models import Asset, Projection
from cortex.events.models import Event


def path_of(holder):
    """The file of an asset or of a projection."""
    return Path(default_storage.path(getattr(holder, "current_version", holder).blob.name))


@transaction.atomic
def use(team, asset, domain="evidence"):
    place = Place(team.workspace.id, domain, "link_1", "artifact_1", "normal")
    bind(team.admin, place, [usable_version(team.admin, team.workspace.id, asset.id, field="ref")])


def status_of(asset):
    return Asset.objects.get(id=asset.id).status


def projection_of(asset):
    return Projection.objects.get(version__asset=asset)


def events(type):
    return list(Event.objects.filter(type=type).order_by("id"))
