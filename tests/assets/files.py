from cortex.assets.actions.store import store_asset
from cortex.assets.description import Description
from cortex.assets.selectors import open_original, readable_version
from cortex.assets.staging import stage

CSV = b"orders,seconds\n900,1\n"


def upload(team, data=CSV, file_name="results.csv", *, by=None, **description):
    with stage([data]) as content:
        return store_asset(
            actor=by or team.contributor,
            workspace_id=team.workspace.id,
            description=Description(file_name, **description),
            content=content,
        ).asset


def download(actor, asset, version_id=None):
    with open_original(readable_version(actor, asset.id, version_id)) as file:
        return file.read()
