from tests.web.pages import url, words


def test_a_date_before_an_artifact_existed_says_so_only_to_its_readers(team, visit):
    artifact = team.artifact(by=team.cleared, sensitivity="sensitive")
    for actor, status in ((team.cleared, 404), (team.member, 403), (team.outsider, 404)):
        page = visit(actor).get(url(artifact), {"as_of": "2001-02-03"})
        assert page.status_code == status
        assert (f"{artifact.key} didn’t exist yet" in words(page)) == (actor is team.cleared)
