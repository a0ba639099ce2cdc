"""The sizes that an operator can change are settings: MAX_INLINE_BYTES, MAX_UPLOAD_BYTES, WORKSPACE_QUOTA_BYTES."""

from datetime import timedelta

from cortex.core.validation import Text

FILE_NAME = Text(1, 255)
MEDIA_TYPE = Text(0, 255)
EXTERNAL_ID = Text(0, 255)
URL = Text(0, 2000)
LABEL = Text(0, 255)
ROLE = Text(0, 100)

MAX_FILES_PER_TEXT = 100
MAX_FILES_PER_TURN = 32

RECOMMENDED_CHUNK_BYTES = 256 * 1024
MAX_CHUNK_BYTES = 1024 * 1024
MAX_PIECES = 20_000
MAX_OPEN_UPLOADS = 32  # for each principal
UPLOAD_LIFETIME = timedelta(hours=24)  # from its last piece
