from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from artifacts.actions.evidence import add_evidence
from artifacts.references import Reference
from cortex.assets.models import Projection
from cortex.assets.projecting import finish
from cortex.assets.projectors import project
from cortex.assets.selectors import open_original
from cortex.assets.staging import stage
from tests.assets.files import CSV


def png(width=40):
    Image.new("RGB", (width, 30), "teal").save(file := BytesIO(), "PNG")
    return file.getvalue()


def send(client, address, data=CSV, name="results.csv", *, script=False, **fields):
    file = SimpleUploadedFile(name, data, "image/png" if name.endswith(".png") else "")
    return client.post(address, {"file": file, **fields}, headers={"Accept": "application/json"} if script else {})


def cite(team, artifact, asset):
    add_evidence(actor=team.steward, artifact_id=artifact.id, evidence_links=[Reference.parse(asset.id)])


def make_projections():
    """In this process, which is quicker than the worker's child."""
    for projection in Projection.objects.filter(status="pending"):
        with open_original(projection.version) as file, stage([file.read()]) as staged:
            finish(projection, project(projection.kind, projection.version.media_type, staged.path))
