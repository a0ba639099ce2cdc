from artifacts import limits
from artifacts.actions.edit import update_artifact
from artifacts.actions.evidence import remove_evidence
from artifacts.filters import ArtifactFilters
from tests.artifacts.files.uses import cite, found, read_files, showing
from tests.assets.files import upload
from tests.team import BODY

TEXT = b"The zeppelin hangar flooded. " * 20


def test_a_file_is_found_whether_it_is_read_before_or_after_it_is_used(team):
    asset = upload(team, TEXT, "notes.txt")
    early = team.artifact(body_md=showing(asset))
    read_files()
    late = team.artifact()
    link = cite(team.member, late, asset)
    assert found(team.reader, '"zeppelin hangar"') == {early, late}
    assert found(team.reader, '"hangar zeppelin"') == set()
    update_artifact(actor=team.owner, artifact_id=early.id, body_md=BODY)
    remove_evidence(actor=team.owner, artifact_id=late.id, link_id=link.id)
    assert found(team.reader, "zeppelin") == set()


def test_many_mentions_in_a_file_rank_below_one_in_a_body(team):
    by_body = team.artifact(body_md=f"{BODY} Zeppelin.")
    by_file = team.artifact(body_md=showing(upload(team, TEXT, "notes.txt")))
    read_files()
    assert ArtifactFilters({"q": "zeppelin"}, actor=team.reader).page().rows == [by_body, by_file]


def test_a_sensitive_files_words_never_lead_to_a_normal_artifact(team):
    asset = upload(team, TEXT, "notes.txt", by=team.admin, sensitivity="sensitive")
    artifact = team.artifact(by=team.admin, sensitivity="sensitive", body_md=showing(asset))
    read_files()
    assert found(team.admin, "zeppelin") == {artifact}
    update_artifact(actor=team.admin, artifact_id=artifact.id, sensitivity="normal")
    assert found(team.reader, "zeppelin") == set()


def test_nor_do_they_after_the_file_turns_sensitive_again(team):
    asset = upload(team, TEXT, "notes.txt", by=team.admin)
    home = team.artifact(by=team.admin, sensitivity="sensitive", body_md=showing(asset))
    cite(team.cleared, team.artifact(), asset)
    read_files()
    for sensitivity, expected in (("normal", {home}), ("sensitive", set())):
        update_artifact(actor=team.admin, artifact_id=home.id, sensitivity=sensitivity)
        assert found(team.reader, "zeppelin") == expected


def test_only_the_start_of_a_long_file_is_searched(team):
    text = b"zeppelin " + b"x " * (limits.SEARCHED_PER_FILE // 2) + b"hangar"
    artifact = team.artifact(body_md=showing(upload(team, text, "long.txt")))
    read_files()
    assert (found(team.reader, "zeppelin"), found(team.reader, "hangar")) == ({artifact}, set())
