"""Each write redirects to the page that it came from. With JavaScript, htmx takes the changed part from that page."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST, require_safe

from artifacts.actions.comments import post_comment, set_resolved
from cortex.discussions.actions.comments import edit_comment
from cortex.discussions.models import Comment, Thread
from cortex.discussions.selectors import ancestors
from cortex.web.discussion import discussion_of
from cortex.web.forms.base import ActionForm, posted, render_form
from cortex.web.forms.discussion import CommentForm, NewCommentForm
from cortex.web.request import PageRequest, enter_workspace
from cortex.web.views.citing import citations
from cortex.web.views.threads import open_thread

MAX_EDITS_SHOWN = 50


@require_safe
def read(request: PageRequest, comment_id: str) -> HttpResponse:
    comment = _open_comment(request, comment_id)
    context = {
        "subject": comment,
        "discussion": discussion_of(request.actor, comment.thread, around=comment),
        "edits": comment.edits.order_by("-replaced_at")[:MAX_EDITS_SHOWN],
        "citations": citations(request, comment),
    }
    return render(request, "discussion/comment.html", context)


def add(request: PageRequest, thread_id: str) -> HttpResponse:
    thread = open_thread(request, thread_id)
    form = NewCommentForm(posted(request))
    if form.is_valid():
        with form.catching_refusals():
            return _back_to(request, post_comment(actor=request.actor, thread_id=thread.id, **form.cleaned_data))
    return _form_page(request, form, thread, verb="Comment", key=thread.id, may_quote=thread.is_review)


def reply(request: PageRequest, comment_id: str) -> HttpResponse:
    parent = _open_comment(request, comment_id)
    form = CommentForm(posted(request))
    if form.is_valid():
        with form.catching_refusals():
            answer = post_comment(
                actor=request.actor, thread_id=parent.thread_id, parent_id=parent.id, **form.cleaned_data
            )
            return _back_to(request, answer)
    return _form_page(request, form, parent.thread, verb="Reply", key=f"reply-{parent.id}", **_about(parent))


def edit(request: PageRequest, comment_id: str) -> HttpResponse:
    comment = _open_comment(request, comment_id)
    form = CommentForm(posted(request), initial={"body_md": comment.body_md})
    if form.is_valid():
        with form.catching_refusals():
            return _back_to(request, edit_comment(actor=request.actor, comment_id=comment.id, **form.cleaned_data))
    return _form_page(request, form, comment.thread, verb="Save", key=f"edit-{comment.id}", **_about(comment))


@require_POST
def resolve(request: PageRequest, comment_id: str, resolved: bool) -> HttpResponse:
    return _back_to(request, set_resolved(actor=request.actor, comment_id=comment_id, resolved=resolved))


def _open_comment(request: PageRequest, comment_id: str) -> Comment:
    comment: Comment = Comment.objects.select_related("thread", "created_by").fetch(request.actor, comment_id)
    enter_workspace(request, comment.workspace_id)
    return comment


def _about(comment: Comment) -> dict[str, Any]:
    return {"about": comment, "first_id": [comment, *ancestors(comment)][-1].id}


def _origin(request: PageRequest, thread: Thread) -> str:
    path = request.GET.get("next", "")
    is_ours = path.startswith("/") and path.isprintable() and url_has_allowed_host_and_scheme(path, allowed_hosts=None)
    return path if is_ours else thread.get_absolute_url()


def _back_to(request: PageRequest, comment: Comment) -> HttpResponse:
    return redirect(f"{_origin(request, comment.thread)}#cx-{comment.id}")


def _form_page(request: PageRequest, form: ActionForm, thread: Thread, *, key: str, **context: Any) -> HttpResponse:
    back = _origin(request, thread)
    response = render_form(request, "discussion/write.html", form, thread=thread, key=key, back=back, **context)
    if request.htmx and form.is_bound:
        # A refused form takes its own place again, instead of the conversation's.
        response["HX-Retarget"] = response["HX-Reselect"] = f"#cx-form-{key}"
    return response
