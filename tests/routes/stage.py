"""A sensitive `World`, with an object in the right state for every write and a caller of every kind."""

from base64 import b64encode
from contextlib import contextmanager

from django.db import transaction

from artifacts.models import EvidenceLink
from cortex.accounts.actions.passwords import issue_password_link
from cortex.accounts.actor import Actor
from cortex.accounts.models import Membership, Tier, Workspace
from cortex.assets.actions.collect import collect_garbage
from cortex.assets.actions.delete import set_trashed
from cortex.assets.models import Asset
from tests.artifacts.files.uses import read_files
from tests.assets import samples
from tests.assets.files import upload
from tests.routes.bodies import PASSWORD
from tests.routes.walk import PARAMETER
from tests.routes.world import World

WORD = "zeppelinism"


@contextmanager
def rolled_back():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class Stage:
    def __init__(self, team):
        world = World(team, WORD, "sensitive")
        self.team = team
        self.callers = self._callers(team)
        self.values = {name: values[0] for name, values in world.values.items()} | self._content(team)
        dry_run = collect_garbage(actor=team.admin, workspace_id=team.workspace.id)
        self.values |= {
            "link_id": EvidenceLink.objects.get(artifact=world.artifact, type="thread").id,
            "successor_id": world.successor.id,
            "outsider_handle": team.outsider.principal.handle,
            "workspace_id_base64": b64encode(team.workspace.id.encode()).decode(),
            "invitation_token": world.values["token"][0],
            "password_token": issue_password_link(actor=team.admin, principal_id=team.member.id).rpartition("/")[2],
            "unsubscribe_token": world.values["token"][2],
            "collection_plan": ",".join(["plan", *(verdict.asset_id for verdict in dry_run.collected)]),
            "samples": self._samples(team).slug,
        }

    def parameters(self, rule):
        names = PARAMETER.findall(rule.route)
        values = {name: self.values[name] for name in names}
        if rule.on:
            values[names[0]] = self.values[rule.on]
        if "version_id" in values:
            values["version_id"] = Asset.objects.get(id=values["asset_id"]).current_version_id
        return values

    def address(self, rule):
        values = self.parameters(rule)
        return PARAMETER.sub(lambda match: values[match[1]], rule.route) + (rule.query and f"?{rule.query}")

    def fill(self, value):
        if isinstance(value, dict):
            return {name: self.fill(each) for name, each in value.items()}
        if isinstance(value, list):
            return [self.fill(each) for each in value]
        return value.format_map(self.values) if isinstance(value, str) else value

    def _callers(self, team):
        tiers = {"T0": team.reader, "T1": team.contributor, "T2": team.member, "T3": team.steward, "T4": team.admin}
        Membership.objects.filter(workspace=team.workspace).update(has_clearance=True)
        team.member.principal.set_password(PASSWORD)
        team.member.principal.save()
        others = {"owner": team.cleared, "agent": team.agent, "outsider": team.outsider}
        callers = tiers | others | {"uncleared": team.person("uncleared", Tier.STEWARD)}
        return {name: Actor.of(actor.principal) for name, actor in callers.items()}

    def _content(self, team):
        states = ("draft", "proposed", "accepted", "deprecated")
        made = {state: team.artifact(state, sensitivity="sensitive", title=f"About {WORD}") for state in states}
        files = {
            "unused_file": (b"Unused.", "unused.txt"),
            "trashed_file": (b"Trashed.", "trashed.txt"),
            "json_file": (b'{"orders": 900}', "run.json"),
            "image_file": (samples.image("PNG"), "chart.png"),
            "pdf_file": (samples.pdf("Orders"), "report.pdf"),
        }
        made |= {name: upload(team, *file, by=team.cleared, sensitivity="sensitive") for name, file in files.items()}
        read_files()
        set_trashed(actor=team.cleared, asset_id=made["trashed_file"].id, trashed=True)
        return {name: row.id for name, row in made.items()}

    def _samples(self, team):
        """A sample workspace in which everyone has the same tier."""
        workspace = Workspace.objects.create(slug="samples", name="Samples", is_sample=True)
        Membership.objects.bulk_create(
            Membership(workspace=workspace, principal_id=each.principal_id, tier=each.tier)
            for each in Membership.objects.filter(workspace=team.workspace)
        )
        return workspace
