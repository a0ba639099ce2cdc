from typing import Any

from django.db.models import BooleanField, ExpressionWrapper, QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.safestring import SafeString
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from artifacts.facets import FACETS
from artifacts.file_matches import FileMatch, file_matches
from artifacts.filters import ArtifactFilters
from artifacts.health.reasons import needs_attention
from artifacts.listing import Listed, list_rows, listed
from artifacts.models import Artifact
from artifacts.suggestions import suggest
from cortex.accounts.actor import Actor
from cortex.web.request import PageRequest, open_workspace
from cortex.web.views import past
from cortex.web.views.browse_facets import facet_groups
from cortex.web.views.home import HEADINGS
from cortex.web.views.rows import row_html

SORTS = [
    ("-created_at", "Newest"),
    ("created_at", "Oldest"),
    ("number", "Number"),
    ("title", "Title"),
    ("-vote_score", "Most votes"),
    ("review_by_date", "Next review"),
]


@require_safe
def browse(request: PageRequest, slug: str) -> HttpResponse:
    workspace = open_workspace(request, slug)
    if request.GET.get("as_of"):
        return past.browse(request, workspace)
    filters = ArtifactFilters(request.GET, actor=request.actor, within=workspace.id)
    page = filters.page(cursor=request.GET.get("cursor", ""), rows_for=_with_attention)
    chosen = dict.fromkeys(filters.declared_filters, "") | filters.cleaned()
    in_use = {name for name in filters.filters if request.GET.get(name)} - {"sort"}
    sorts = dict([("", "Best match"), ("-updated_at", "Last updated")] if filters.query else [("", "Last updated")])
    sorts |= SORTS
    sorts.setdefault(chosen["sort"], "As in the link")
    entries = listed(request.actor, page.rows, filters.query)
    in_files = file_matches(request.actor, entries, filters.query) if filters.query else {}
    shows_reviews = bool(chosen["review_due"]) or "review_by_date" in chosen["sort"]
    context = {
        "page": page,
        "rows": [_row(entry, in_files.get(entry.artifact.id), shows_reviews) for entry in entries],
        "correction": None if page.total_count else filters.correction(),
        "groups": facet_groups(filters, workspace),
        "heading": HEADINGS.get(chosen["needs_me"]) or ("Pinned" if chosen["pinned"] else "Artifacts"),
        "is_filtered": bool(in_use),
        "is_narrowed": bool(in_use - {"q"}),
        "chosen": chosen,
        "sorts": sorts.items(),
        # Filters that came with the address and have no control on the page still apply.
        "carried": [(name, value) for name in sorted(in_use - set(FACETS)) for value in request.GET.getlist(name)],
    }
    return render(request, "browse/browse.html", context)


def _with_attention(actor: Actor) -> QuerySet[Artifact]:
    return list_rows().annotate(needs_attention=ExpressionWrapper(needs_attention(actor), BooleanField()))


def _row(entry: Listed, in_file: FileMatch | None, shows_review: bool) -> SafeString:
    artifact: Any = entry.artifact
    file = {"file_name": in_file.file_name, "file_passage": tuple(in_file.passage)} if in_file else {}
    review = artifact.review_by_date if shows_review and not artifact.is_retired else None
    return row_html("browse/row.html", entry, needs_attention=artifact.needs_attention, review_by_date=review, **file)


@require_safe
@never_cache
def suggestions(request: PageRequest, slug: str) -> HttpResponse:
    entries = suggest(request.actor, open_workspace(request, slug).id, request.GET.get("q", ""))
    return render(request, "browse/suggestions.html", {"entries": entries})
