from artifacts import search
from artifacts.actions.evidence import add_evidence
from artifacts.models import Artifact
from artifacts.references import Reference
from artifacts.tasks import index_file_texts
from cortex.assets.actions.delete import delete_asset
from cortex.assets.actions.store import add_version
from cortex.assets.description import Description
from cortex.assets.models import Asset
from cortex.assets.projecting import make_due
from cortex.assets.staging import stage
from cortex.core.search import parse_query
from tests.team import BODY


def showing(asset):
    return f"{BODY}\n[Results]({asset.current_version.get_absolute_url()})\n"


def cite(actor, artifact, target, note=""):
    return add_evidence(actor=actor, artifact_id=artifact.id, evidence_links=[Reference.parse(target.id, note)])[0]


def revise(team, asset):
    with stage([b"orders\n1\n"]) as content:
        return add_version(actor=team.admin, asset_id=asset.id, description=Description("later.csv"), content=content)


def is_held(team, asset):
    return delete_asset(actor=team.admin, asset_id=asset.id, dry_run=True).is_blocked


def is_open(asset):
    return not Asset.objects.get(id=asset.id).is_sensitive


def read_files():
    make_due()
    index_file_texts()


def found(actor, words):
    return set(search.matching(Artifact.objects.visible_to(actor), parse_query(words)))
