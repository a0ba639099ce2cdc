"""One artifact as a Markdown file. Nothing follows the body, which may end inside a code block or a comment."""

import posixpath
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote

import yaml
from django.conf import settings

from artifacts.models import Artifact, EvidenceLink
from artifacts.selectors import Evidence
from cortex.exchange.exporting.catalogue import Catalogue, Listing
from cortex.exchange.exporting.links import relink
from cortex.exchange.exporting.names import relative_link
from cortex.exchange.reading.exported import FORMAT, escape


@dataclass
class Page:
    artifact: Artifact
    evidence: list[Evidence]
    catalogue: Catalogue
    file_paths: Mapping[str, str]  # by the ID of the file's version
    used_files: set[str] = field(default_factory=set)

    @property
    def listing(self) -> Listing:
        return self.catalogue.listings[self.artifact.id]

    def render(self) -> str:
        version = self.artifact.canonical_version
        facts = yaml.safe_dump(self._front_matter(), allow_unicode=True, sort_keys=False, width=10_000)
        parts = [f"---\n{facts}---\n", f"# {escape(version.title)}\n"]
        if version.summary_md:
            lines = relink(version.summary_md, self._link_to).split("\n")
            parts.append(_marked("summary", "\n".join(f"> {line}" if line else ">" for line in lines)))
        notes = "\n\n".join(self._notes())
        if notes or version.body_md.lstrip().startswith("<!-- cortex:"):  # Else the body would pass for our own block.
            parts.append(_marked("notes", notes))
        if version.body_md:
            parts.append(relink(version.body_md, self._link_to))
        return "\n".join(parts)

    def _front_matter(self) -> dict[str, Any]:
        artifact = self.artifact
        accepter = artifact.acceptance.accepted_by if artifact.acceptance else None
        own = {
            "format": FORMAT,
            "subcortex": artifact.subcortex.slug,
            "subcortex-name": artifact.subcortex.name,
            "type": str(artifact.type),
            "number": artifact.number,
            "dialect": str(artifact.dialect),
            "sensitive": self.listing.is_sensitive or None,
            "id": artifact.id,
            "version": artifact.canonical_version.number,
        }
        facts = {
            "status": self.catalogue.status_of(self.listing, self.listing.path),
            "date": artifact.decided_on,
            "decision-makers": [accepter.display_name or accepter.handle] if accepter else None,
            "tags": artifact.tags or None,
            "review-by": artifact.review_by_date,
            "cortex": _stated(own),
        }
        return _stated(facts)

    def _notes(self) -> Iterator[str]:
        artifact, path = self.artifact, self.listing.path
        if successor := self.catalogue.successor_of(self.listing):
            yield f"**Superseded** by {successor.link_from(path)}."
        elif artifact.is_retired:
            yield f"**{self.listing.status.capitalize()}.** This is not in force."
        if predecessors := self.catalogue.predecessors.get(artifact.id):
            yield f"Supersedes {', '.join(each.link_from(path) for each in predecessors)}."
        if artifact.has_pending_revision:
            address = f"{settings.BASE_URL}{artifact.get_absolute_url()}?version={artifact.version}"
            yield f"This is the accepted text. [A revision]({address}) is waiting for review."
        if lines := [line for evidence in self.evidence if (line := self._evidence_line(evidence))]:
            yield "\n".join(["<details><summary>Evidence</summary>", "", *lines, "", "</details>"])

    def _evidence_line(self, evidence: Evidence) -> str | None:
        link, file = evidence.link, evidence.file
        if link.type == EvidenceLink.Type.ARTIFACT:
            if not (cited := self.catalogue.listings.get(link.ref)):
                return None
            text = cited.link_from(self.listing.path)
        elif file and (destination := self._link_to(file.id)):
            text = f"File: [{escape(posixpath.basename(self.file_paths[file.id]))}]({destination})"
        elif file:
            text = f"File kept elsewhere: {escape(file.file_name)} {escape(file.storage_url)}".rstrip()
        elif link.type == EvidenceLink.Type.URL:
            text = f"<{quote(link.ref, safe='%/:?#[]@!$&()*+,;=')}>"
        else:
            text = f"{link.get_type_display()}: {escape(evidence.title)}"
        return f"- {text}: {escape(evidence.note)}" if evidence.note else f"- {text}"

    def _link_to(self, id: str) -> str | None:
        if id in self.file_paths:
            self.used_files.add(id)
            return relative_link(self.listing.path, self.file_paths[id])
        target = self.catalogue.listings.get(id)
        return relative_link(self.listing.path, target.path) if target else None


def _marked(name: str, text: str) -> str:
    return f"<!-- cortex:{name} -->\n{text}\n\n<!-- /cortex:{name} -->\n"


def _stated(facts: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in facts.items() if value is not None}
