"""From a file to the page that a reader sees."""

import re

import pytest

from cortex.accounts.models import Principal
from tests.exchange.folders import adr, write
from tests.exchange.test_export import exported
from tests.exchange.test_files import png
from tests.exchange.test_import import run, stored
from tests.web.pages import words

pytestmark = pytest.mark.django_db


def page_of(client, row):
    return client.get(stored(row).get_absolute_url(), follow=True)


def test_images_show_and_a_link_reaches_its_artifact(team, visit, tmp_path):
    files = {
        "img/a.png": png(),
        "net/0001-y.md": adr("Use streams"),
        "net/0002-x.md": adr(more='\n![](../img/a.png) <img src="../img/a.png"> [y](0001-y.md#context)\n'),
        "net/0003-z.rst": "Draw\n====\n\n.. image:: ../img/a.png\n\n.. figure:: ../img/a.png\n\n   The flow\n",
    }
    rows, client = run(write(tmp_path, files)), visit(team.reader)
    for name in ("net/0002-x.md", "net/0003-z.rst"):
        sources = re.findall(r'<img[^>]* src="(/files/[^"]+)"', page_of(client, rows[name]).text)
        assert [client.get(source, follow=True).getvalue() for source in sources] == [png(), png()]
    assert f'href="/artifacts/{rows["net/0001-y.md"]["id"]}#context"' in page_of(client, rows["net/0002-x.md"]).text
    assert 'id="context"' in page_of(client, rows["net/0001-y.md"]).text


def test_lists_and_comments_render_as_on_github(team, visit, tmp_path):
    rows = run(write(tmp_path, {"a.md": adr(more="Steps:\n- drain\n  - wait\n\n<!-- an aside -->")}))
    page = page_of(visit(team.reader), rows["a.md"]).text
    assert re.search(r"Steps:</p>\s*<ul>\s*<li>drain\s*<ul>\s*<li>wait</li>", page)
    assert "an aside" not in page


def test_any_title_has_a_page_and_an_export_name_of_its_own(team, visit, tmp_path):
    titles = ["認証方式", "Выбор Kafka", "Größe ändern", "???", "Go", "Go"]
    rows = run(write(tmp_path / "in", {f"{n}-a.md": adr(title) for n, title in enumerate(titles, 1)}))
    client = visit(team.reader)
    for row, title in zip(rows.values(), titles, strict=True):
        assert re.search(rf"<h1[^>]*>\s*{re.escape(title)}\s*</h1>", page_of(client, row).text)
    names = sorted(path.removeprefix("general/adr/") for path in exported(tmp_path / "out") if "/" in path)
    assert " ".join(names) == "0001-認証方式.md 0002-выбор-kafka.md 0003-größe-ändern.md 0004.md 0005-go.md 0006-go.md"


@pytest.mark.parametrize("home", ["America/Los_Angeles", "Pacific/Auckland"])
def test_a_date_is_the_same_day_in_every_time_zone(team, visit, tmp_path, home):
    team.workspace.time_zone = home
    team.workspace.save()
    dates = ["2025-03-01", "1 March 2025", "Mar 1st, 2025", "01.03.2025"]
    rows = run(write(tmp_path / "in", {f"{n}-a.md": adr(date=date) for n, date in enumerate(dates, 1)}))
    for zone in ("America/Los_Angeles", "Pacific/Auckland"):
        Principal.objects.filter(id=team.reader.id).update(time_zone=zone)
        for row in rows.values():
            page = words(page_of(visit(team.reader), row))
            assert "Decided1 Mar 2025" in page
            assert not re.search("28 Feb 2025|2 Mar 2025", page)
    for day, count in (("2025-02-28", 0), ("2025-03-01", 4)):
        assert sum("/" in path for path in exported(tmp_path / day, "--as-of", day)) == count
