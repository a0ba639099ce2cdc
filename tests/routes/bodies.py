"""Valid input that the API and the forms share."""

from tests.team import BODY

URL = "https://example.com/another-run"
TEXT = {"title": "Batch orders before billing", "body_md": f"{BODY}\nIn batches of ten.\n"}
PLACE = {"workspace_id": "{workspace_id}", "subcortex_id": "{subcortex_id}"}
ARTIFACT = {**PLACE, **TEXT, "type": "adr", "sensitivity": "normal"}
THREAD = {**PLACE, **TEXT, "sensitivity": "normal"}
COMMENT = {"body_md": "Ten is too few."}
OBSERVATION = {"type": "other", "title": "A second run", "summary_md": "950 orders a second.", "sensitivity": "normal"}
FINDING = {"status": "verified", "evidence_link": URL, "version": 1}
SUBCORTEX = {"slug": "billing", "name": "Billing"}
WORKSPACE = {"slug": "second", "name": "Second", "time_zone": "UTC"}
WEBHOOK = {"url": "https://receiver.invalid/other", "events": ["*"], "format": "json"}
KEY = {"name": "Reports", "scopes": ["read"]}
PASSWORD = "a long enough phrase"
