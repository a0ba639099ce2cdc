"""The words in which `api_rules.py` and `page_rules.py` say who may do what."""

from dataclasses import dataclass, field

# What a caller gets. A page has no error code, so there only the status counts.
ALLOWED = "allowed"
SIGN_IN = "401 AUTH_MISSING_TOKEN"
TIER = "403 AUTHZ_TRUST_TIER_REQUIRED"
FORBIDDEN = "403 AUTHZ_FORBIDDEN"
CLEARANCE = "403 AUTHZ_SENSITIVITY_CLEARANCE"
MISSING = "404 RESOURCE_NOT_FOUND"
BAD_REFERENCE = "400 REF_INVALID_REFERENCE"

TIERS = ("T0", "T1", "T2", "T3", "T4")
SENSITIVE = ("<artifact_id>", "<thread_id>", "<comment_id>", "<observation_id>", "<asset_id>")


def from_tier(lowest, below=TIER):
    tiers = {name: ALLOWED if tier >= lowest else below for tier, name in enumerate(TIERS)}
    return {"anonymous": SIGN_IN, "outsider": MISSING, **tiers}


T0, T1, T2, T3, T4 = map(from_tier, range(5))
SIGNED_IN = T0 | {"outsider": ALLOWED}
ANYONE = SIGNED_IN | {"anonymous": ALLOWED}
NOT_THERE = dict.fromkeys(ANYONE, MISSING)

# The owner is a T2 who made all the content. The agent is a T4. Each is walked only where a rule names it.
OWNER = from_tier(5, FORBIDDEN) | {"owner": ALLOWED}
OWNER_OR_T4 = OWNER | {"T4": ALLOWED}
OWNER_OR_T3 = T3 | {"owner": ALLOWED}
AUTHOR_OR_T3 = OWNER_OR_T4 | {"T0": TIER, "T3": ALLOWED}
NO_AGENT = {"agent": FORBIDDEN}
STEWARD = T3 | NO_AGENT | {"owner": TIER}
ANY_ADMIN = T4 | {"outsider": ALLOWED}  # The outsider is the admin of another workspace.
SEEN_BY_T4 = from_tier(4, MISSING)
AS_REFERENCE = {"outsider": BAD_REFERENCE}  # The workspace is named in the body.


def private_to(caller):
    return from_tier(5, MISSING) | {caller: ALLOWED}


@dataclass(frozen=True)
class Rule:
    """`body` is a valid one, in which `{name}` is a value of the `Stage`. `on` names one for the first parameter."""

    request: str
    who: dict
    body: dict | bytes = field(default_factory=dict)
    on: str = ""
    query: str = ""
    headers: dict = field(default_factory=dict)

    @property
    def method(self):
        return self.request.split()[0]

    @property
    def route(self):
        return self.request.split()[1]

    @property
    def expectations(self):
        """The uncleared member is a T3, so that clearance is all that they lack."""
        is_sensitive = any(name in self.route for name in SENSITIVE)
        return {"uncleared": CLEARANCE if is_sensitive else self.who["T3"]} | self.who
