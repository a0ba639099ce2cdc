from artifacts.actions.checks import report_check
from artifacts.models import Flag
from artifacts.references import Reference
from cortex.notifications.outbox import send_due_mail
from tests.exchange.folders import adr, write
from tests.exchange.test_import import run


def test_a_supersession_reaches_the_citing_owner_with_its_replacement(team, heard, reachable, mailbox, client):
    cited, owner = team.artifact("accepted"), reachable(team.member)
    team.artifact("accepted", by=owner, title="Bill hourly", evidence_links=[Reference("artifact", cited.id)])
    heard(owner)
    send_due_mail()
    mailbox.clear()
    successor = team.artifact("accepted", supersedes_id=cited.id)

    headline = "ADR-0002 Bill hourly relies on an artifact that is no longer in force"
    assert heard(owner) == [headline]
    client.force_login(owner.principal)
    assert f'href="{successor.get_absolute_url()}"' in client.get("/inbox").text
    send_due_mail()
    (mail,) = mailbox
    assert mail["Subject"] == headline
    assert all(successor.get_absolute_url() in mail.get_body([kind]).get_content() for kind in ("plain", "html"))


def test_an_owner_hears_once_for_each_run_of_failures(team, heard, client):
    artifact = team.artifact("accepted")
    heard(team.owner)
    for outcome, news in [("fail", 1), ("fail", 0), ("pass", 0), ("fail", 1)]:
        report_check(actor=team.owner, artifact_id=artifact.id, name="ci", outcome=outcome)
        assert heard(team.owner) == [f"{artifact} has a failing check"] * news
    client.force_login(team.owner.principal)
    assert client.get("/inbox").text.count("Check: ci") == 2


def test_an_import_flags_and_unflags_without_telling_anyone(team, heard, tmp_path):
    admin = team.admin
    citing = adr("Bill hourly", more="\nIt needs [queues](0001-queues.md).\n")
    write(tmp_path, {"0002-billing.md": citing})
    for status, is_flagged in [("Deprecated", True), ("Accepted", False), ("Deprecated", True)]:
        rows = run(write(tmp_path, {"0001-queues.md": adr(status=status)}), "--trust-source")
        flag = (rows["0002-billing.md"]["id"], "cites_retired", rows["0001-queues.md"]["id"])
        assert list(Flag.objects.values_list("artifact_id", "code", "cause_id")) == [flag] * is_flagged
    assert heard(admin) == []
