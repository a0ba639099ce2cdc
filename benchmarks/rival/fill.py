"""Copy Cortex's texts into django-wiki, a folder for each subcortex. It runs in django-wiki's environment."""

import os

import django
from django.apps import apps
from django.core.management import call_command
from django.db import connections, transaction

_TEXTS = """
    SELECT a.id, a.subcortex_id, v.title, v.body_md FROM artifacts_artifact a
    JOIN artifacts_version v ON v.id = coalesce(a.accepted_version_id, a.latest_version_id)
    ORDER BY a.subcortex_id, a.id
"""


@transaction.atomic
def fill(texts: list[tuple[str, str, str, str]]) -> None:
    from django.contrib.auth.models import User  # These need Django set up.
    from django.contrib.contenttypes.models import ContentType
    from django.db.models import OuterRef
    from wiki.models import Article, ArticleForObject, ArticleRevision, URLPath

    User.objects.create_user("visitor", password=os.environ["WIKI_PASSWORD"])
    root = URLPath.create_root(title="Benchmark")
    folders = {id: URLPath.create_urlpath(root, id.lower(), title=id) for id in sorted({text[1] for text in texts})}
    articles = Article.objects.bulk_create(Article() for _ in texts)
    revisions, paths = [], []
    for article, (id, subcortex_id, title, body) in zip(articles, texts, strict=True):
        revisions.append(ArticleRevision(article=article, revision_number=1, title=title, content=body))
        place = {"site": root.site, "tree_id": root.tree_id, "level": 2, "lft": 0, "rght": 0}
        paths.append(URLPath(article=article, parent=folders[subcortex_id], slug=id.lower(), **place))
    ArticleRevision.objects.bulk_create(revisions, batch_size=500)
    Article.objects.update(current_revision=ArticleRevision.objects.filter(article=OuterRef("pk")).values("pk")[:1])
    URLPath.objects.bulk_create(paths, batch_size=500)
    URLPath.objects.rebuild()
    kind = ContentType.objects.get_for_model(URLPath)
    ArticleForObject.objects.bulk_create(
        ArticleForObject(article=path.article, content_type=kind, object_id=path.pk, is_mptt=True) for path in paths
    )


def main() -> None:
    """Prints each article's path."""
    django.setup()
    with connections["cortex"].cursor() as cortex:
        cortex.execute("SELECT FROM pg_database WHERE datname = 'wiki'")
        if not cortex.rowcount:
            cortex.execute("CREATE DATABASE wiki")
        cortex.execute(_TEXTS)
        texts = cortex.fetchall()
    call_command("migrate", verbosity=0)
    if not apps.get_model("wiki.Article").objects.exists():
        fill(texts)
        with connections["default"].cursor() as wiki:
            wiki.execute("VACUUM ANALYZE")
    print("\n".join(f"/{subcortex_id}/{id}/".lower() for id, subcortex_id, *_ in texts))


if __name__ == "__main__":
    main()
