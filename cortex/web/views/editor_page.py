"""The editor between opening and saving. A step sends the whole form and writes nothing; htmx gets just one part."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from artifacts import limits
from artifacts.candidates import Candidate, evidence_candidates, predecessor_candidates
from artifacts.models import Artifact, EvidenceLink, Version
from artifacts.references import deleted_files, require_target, visible_targets
from artifacts.selectors import DELETED_FILE
from artifacts.similar import similar_artifacts
from cortex.core.errors import DomainError
from cortex.web.forms.base import render_form
from cortex.web.forms.editor import DetailFields, TextFields
from cortex.web.forms.evidence import is_reference, reference_to
from cortex.web.request import PageRequest
from cortex.web.views.editor_start import with_starter

_STEP_BUTTONS = {"step", "pick", "drop"}
_PARTS = {
    "cx-preview": "editor/preview.html",
    "cx-similar": "editor/similar.html",
    "cx-cited": "editor/evidence.html",
    "cx-evidence-found": "editor/evidence_found.html",
    "cx-predecessors": "editor/predecessors.html",
}


@dataclass
class EditorPage:
    """The templates call the reading methods, so a part costs only its own queries."""

    request: PageRequest
    form: TextFields
    workspace_id: str
    artifact_id: str = ""
    picker_error: str = ""

    @property
    def is_step(self) -> bool:
        return bool(self.request.htmx or _STEP_BUTTONS & self.request.POST.keys())

    def take_step(self) -> bool:
        """Do what the pressed button asks, and say whether the form is to be saved."""
        sent, form = self.request.POST, self.form
        if sent.get("step") == "template":
            form.rewrite("body_md", with_starter(self._value("body_md"), self._value("type")))
        if isinstance(form, DetailFields):
            form.evidence.notes.pop(sent.get("drop", ""), None)
            typed = sent.get("ref", "").strip()
            # A link that was pasted, but not yet added, is still meant to be saved.
            is_wanted = is_reference(typed) and (sent.get("step") == "cite" or not self.is_step)
            if ref := sent.get("pick") or (typed if is_wanted else ""):
                self._cite(form, ref)
        if self.is_step:
            form.errors.clear()  # It is too early to complain about an unfinished text.
        elif self.picker_error:
            form.add_error(None, f"Evidence: {self.picker_error}")
        return not self.is_step

    def render(self, template: str, **context: Any) -> HttpResponse:
        context |= {"editor": self, "evidence_found": self.evidence_found}
        if part := _PARTS.get(self.request.htmx.target or ""):
            return render(self.request, part, {"form": self.form, **context})
        return render_form(self.request, template, self.form, **context)

    def preview(self) -> dict[str, Any]:
        try:
            version = Version(
                title=self._value("title").strip(),
                summary_md=limits.SUMMARY.clean("summary_md", self._value("summary_md")),
                body_md=limits.BODY.at_least(0).clean("body_md", self._value("body_md")),
            )
            version.render()
        except DomainError as error:
            return {"error": error.message}
        dialect = self._value("dialect") or self.form.initial.get("dialect")
        return {"version": version, "is_approximate": dialect == Artifact.Dialect.MKDOCS}

    def similar(self) -> list[Artifact]:
        title, predecessor_id = self._value("title"), self._value("supersedes_id")
        return similar_artifacts(self.request.actor, self.workspace_id, title, but=predecessor_id)

    def evidence_found(self) -> list[Candidate] | None:
        text = self._value("ref").strip()
        if not text or is_reference(text):
            return None
        return evidence_candidates(self.request.actor, self.workspace_id, text, but=self.artifact_id)

    def cited(self) -> list[dict[str, str]]:
        references = self.form.evidence.references if isinstance(self.form, DetailFields) else []
        targets = visible_targets(self.request.actor, self.workspace_id, references)
        deleted, rows = deleted_files(references, targets), []
        for reference in references:
            target = targets.get(reference.identity)
            unnamed = reference.ref if reference.type == EvidenceLink.Type.URL else "restricted"
            kind = target.key if isinstance(target, Artifact) else EvidenceLink.Type(reference.type).label
            title = target.title if target else DELETED_FILE if reference.ref in deleted else unnamed
            rows.append({"ref": reference.ref, "note": reference.note, "kind": kind, "title": title})
        return rows

    def predecessors(self) -> dict[str, Any]:
        actor, chosen_id = self.request.actor, self._value("supersedes_id")
        text = self.request.POST.get("predecessor_search", "")
        visible = Artifact.objects.visible_to(actor).filter(workspace_id=self.workspace_id)
        found = predecessor_candidates(actor, self.workspace_id, text, but=self.artifact_id)
        return {
            "chosen_id": chosen_id,
            "chosen": visible.filter(id=chosen_id).first() if chosen_id else None,
            "others": [artifact for artifact in found if artifact.id != chosen_id],
            "found_nothing": text.strip() and not found,
        }

    def predecessor_seen(self) -> str:
        return self._value("initial-supersedes_id" if self.form.is_bound else "supersedes_id")

    def _cite(self, form: DetailFields, ref: str) -> None:
        try:
            reference = reference_to(ref, self._value("note"), self.request.build_absolute_uri("/")).cleaned()
            targets = visible_targets(self.request.actor, self.workspace_id, [reference])
            require_target(Artifact(id=self.artifact_id), reference, targets)
        except DomainError as error:
            self.picker_error = error.details[0].message
            return
        form.evidence.notes[reference.ref] = reference.note or form.evidence.notes.get(reference.ref, "")
        form.rewrite("ref", "")
        form.rewrite("note", "")

    def _value(self, name: str) -> str:
        values = self.form.data if self.form.is_bound else self.form.initial
        return str(values.get(name) or "").replace("\0", "")
