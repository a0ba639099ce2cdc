from artifacts.models.artifact import Artifact, NumberSequence, Status
from artifacts.models.evidence import Citation, EvidenceLink
from artifacts.models.feedback import Reading, View, Vote
from artifacts.models.health import Check, Flag, FlagChange
from artifacts.models.history import Acceptance, Move, Transition, Verification
from artifacts.models.redaction import Redaction
from artifacts.models.search import FileText, SearchEntry, SearchHeading, TitleWord
from artifacts.models.tally import Tally
from artifacts.models.version import Version

__all__ = [
    "Acceptance",
    "Artifact",
    "Check",
    "Citation",
    "EvidenceLink",
    "FileText",
    "Flag",
    "FlagChange",
    "Move",
    "NumberSequence",
    "Reading",
    "Redaction",
    "SearchEntry",
    "SearchHeading",
    "Status",
    "Tally",
    "TitleWord",
    "Transition",
    "Verification",
    "Version",
    "View",
    "Vote",
]
