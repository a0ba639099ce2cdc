from cortex.core.validation import Text

TITLE = Text(10, 300)
SUMMARY = Text(0, 2000, multiline=True)
BODY = Text(50, 100_000, multiline=True)
VERSION_NOTE = Text(0, 200)
REMARK = Text(0, 500, multiline=True)  # the reason or notes that go with a move

EVIDENCE_REF = Text(1, 2000)
EVIDENCE_NOTE = Text(0, 200)
MAX_EVIDENCE = 200
MAX_EVIDENCE_ON_CREATE = 50
MAX_EVIDENCE_PER_ADD = 20

CHECK_NAME = Text(1, 100)
CHECK_URL = Text(0, 2000)
CHECK_COMMIT = Text(0, 100)
MAX_CHECKS = 50
MAX_DAYS = 3650  # between reviews, or for which a result is valid

# Characters of attached files' text.
SEARCHED_PER_FILE = 50_000
SEARCHED_PER_ARTIFACT = 150_000
