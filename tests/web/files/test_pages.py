import pytest
from django.core.files.storage import default_storage
from django.db import connection
from django.test.utils import CaptureQueriesContext

from artifacts.actions.attach import attach
from artifacts.tasks import index_file_texts
from cortex.assets import blobs
from cortex.assets.actions.delete import set_trashed
from cortex.assets.models import Asset, Projection
from tests.assets.files import CSV, upload
from tests.team import Team
from tests.web.files.helpers import cite, make_projections, png, send
from tests.web.pages import url, words

FILES, STORAGE = "/w/acme/files", "/w/acme/files/storage"


def test_bytes_keep_their_own_headers_and_need_a_reader(team, visit, client):
    address = upload(team, b"<script>alert(1)</script>", "page.html").current_version.get_absolute_url()
    response = visit(team.reader).get(address)
    assert b"".join(response) == b"<script>alert(1)</script>"
    assert response["Content-Security-Policy"].startswith("sandbox")
    assert response["Content-Disposition"].startswith("attachment")
    assert client.get(address).url.startswith("/sign-in")
    assert visit(Team("other").admin).get(address).status_code == 404


def test_a_sensitive_file_is_on_no_page_without_clearance(team, visit):
    asset = upload(team, by=team.cleared, sensitivity="sensitive")
    make_projections()
    artifact = team.artifact(by=team.cleared)
    observation = team.observation(by=team.cleared, summary_md="See the figures.")
    attach(actor=team.cleared, asset_id=asset.id, observation_id=observation.id)
    visit(team.cleared).post(url(artifact, "evidence"), {"ref": asset.id})
    original = asset.current_version.get_absolute_url()
    for actor, may in ((team.cleared, True), (team.member, False)):
        client = visit(actor)
        for address in (FILES, url(artifact), url(observation), url(asset)):
            assert ("results.csv" in client.get(address).text) == may, address
        for address in (original, f"{original}/plain_text"):
            assert (b"900,1" in b"".join(client.get(address))) == may, address


def test_only_visible_uses_are_named(team, visit):
    asset = upload(team, by=team.cleared)
    text = f"The figures are [here]({asset.current_version.get_absolute_url()}), and they are long enough to matter."
    artifact = team.artifact("proposed", title="An open decision")
    team.comment(artifact.thread_id, body_md=text)
    team.thread(by=team.cleared, title="A hidden thread", body_md=text, sensitivity="sensitive")
    for address in (FILES, url(asset)):
        assert "A hidden thread" in words(visit(team.cleared).get(address))
        page = words(visit(team.member).get(address))
        assert f"{artifact.key} An open decision" in page
        assert "A hidden thread" not in page
    assert "1 use that can’t be shown" in page


def test_evidence_shows_the_version_that_it_pins(team, visit):
    artifact, table, chart = team.artifact("proposed"), upload(team), upload(team, png(), "chart.png")
    for asset in (table, chart):
        cite(team, artifact, asset)
    send(visit(team.contributor), url(table, "versions"), b"later,figures\n", "later.csv")
    make_projections()
    for address in (url(artifact), url(artifact, "accept")):
        page = visit(team.steward).get(address)
        assert "orders,seconds 900,1" in words(page)
        assert "later,figures" not in page.text
        assert f'src="{chart.current_version.get_absolute_url()}/thumbnail"' in page.text


def test_more_files_cost_no_more_queries_and_a_preview_is_read_once(team, visit):
    artifact, client, counts = team.artifact(), visit(team.member), []
    for batch in ([1], [2, 3, 4]):
        for number in batch:
            cite(team, artifact, upload(team, CSV * number))
        make_projections()
        client.get(url(artifact))
        with CaptureQueriesContext(connection) as queries:
            client.get(url(artifact)), client.get(FILES)
        counts.append(len(queries))
    assert counts[0] == counts[1]
    for projection in Projection.objects.all():
        default_storage.delete(projection.blob.name)
    assert words(client.get(url(artifact))).count("orders,seconds") >= 4


@pytest.mark.parametrize(
    ("query", "names"),
    [({}, {"results.csv", "chart.png"}), ({"query": "RESU"}, {"results.csv"}), ({"status": "deleted"}, {"old.txt"})],
)
def test_the_list_searches_and_keeps_the_trash_apart(team, visit, query, names):
    upload(team), upload(team, png(), "chart.png")
    set_trashed(actor=team.contributor, asset_id=upload(team, b"Old", "old.txt").id, trashed=True)
    assert {asset.title for asset in visit(team.reader).get(FILES, query).context["page"].rows} == names


def test_a_trashed_file_is_unreadable_until_it_is_restored(team, visit):
    asset, client = upload(team), visit(team.contributor)
    make_projections()
    assert "900,1" not in words(client.post(url(asset, "trash"), follow=True))
    assert client.get(asset.current_version.get_absolute_url()).status_code == 404
    assert "900,1" in words(client.post(url(asset, "restore"), follow=True))


def test_damage_shows_as_quarantine(team, visit):
    asset = upload(team)
    default_storage.delete(asset.current_version.blob.name)
    blobs.verify(asset.current_version.blob)
    assert "its stored bytes were found missing or changed" in words(visit(team.reader).get(url(asset)))
    assert "Needs attention Quarantined 1 file" in words(visit(team.admin).get(STORAGE))


def test_deleting_shows_its_plan_and_says_what_blocks_it(team, visit):
    free, held, artifact = upload(team), upload(team, png(), "chart.png"), team.artifact()
    cite(team, artifact, held)
    client = visit(team.contributor)
    assert f"frees {len(CSV)} bytes" in words(client.get(url(free, "delete")))
    client.post(url(free, "delete"))
    refused = client.post(url(held, "delete"))
    assert refused.status_code == 409
    assert f"{artifact.title} As evidence · version 1 of this file · blocks deletion" in words(refused)
    assert list(Asset.objects.all()) == [held]


def test_only_an_admin_redacts_a_file_that_is_relied_on(team, visit):
    asset, artifact = upload(team), team.artifact()
    cite(team, artifact, asset)
    assert visit(team.steward).post(url(asset, "redact"), {"reason": "It holds a key."}).status_code == 403
    assert visit(team.admin).post(url(asset, "redact"), {"reason": ""}).status_code == 400
    assert visit(team.admin).post(url(asset, "redact"), {"reason": "It holds a key."}).url == FILES
    assert not Asset.objects.exists()
    page = words(visit(team.admin).get(url(artifact)))
    assert "deleted file" in page
    assert "results.csv" not in page


def test_the_collector_takes_only_what_its_dry_run_showed(team, visit):
    first, second, kept = (upload(team, CSV * number) for number in (1, 2, 3))
    set_trashed(actor=team.contributor, asset_id=first.id, trashed=True)
    client = visit(team.admin)
    assert visit(team.steward).get(STORAGE).status_code == 403
    plan = client.get(STORAGE, {"dry_run": ""}).context["plan"]
    set_trashed(actor=team.contributor, asset_id=second.id, trashed=True)
    assert client.post(STORAGE).status_code == 400
    stale = client.post(STORAGE, {"plan": plan})
    assert (stale.status_code, Asset.objects.count()) == (400, 3)
    client.post(STORAGE, {"plan": stale.context["plan"]})
    assert list(Asset.objects.all()) == [kept]


def test_a_search_hit_quotes_the_file_that_matched_if_the_reader_may_see_it(team, visit):
    artifact = team.artifact(by=team.cleared)
    secret = upload(team, b"The zeppelin is ours.", "secret.txt", by=team.cleared, sensitivity="sensitive")
    visit(team.cleared).post(url(artifact, "evidence"), {"ref": secret.id})
    for asset in (upload(team), upload(team, b"A <b>slow</b> zeppelin landed.", "notes.txt")):
        cite(team, artifact, asset)
    make_projections()
    index_file_texts()
    page = visit(team.reader).get("/w/acme/artifacts", {"q": "zeppelin"})
    assert "In the file notes.txt: A <b>slow</b> zeppelin landed." in words(page)
    assert "secret.txt" not in page.text
    assert "In the file secret.txt" in words(visit(team.cleared).get("/w/acme/artifacts", {"q": "zeppelin"}))
